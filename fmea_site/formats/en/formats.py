# As a browser writes them, so that a page has one style.
DATE_FORMAT = "M j, Y"
DATETIME_FORMAT = "M j, Y, g:i A"
