# Django's own are long for a table, and give the month a capital that Portuguese does not.
DATE_FORMAT = "d/m/Y"
DATETIME_FORMAT = "d/m/Y, H:i"
