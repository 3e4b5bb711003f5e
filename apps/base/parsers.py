from rest_framework import parsers


class JSONParser(parsers.JSONParser):
    # Lets NaN through to its field, which can then be named in the error.
    strict = False
