"""The ranking methods, in NumPy alone. A new one is a module here and a line in METHODS."""

from apps.ranking.methods.grey import GREY
from apps.ranking.methods.rpn import RPN

METHODS = {method.name: method for method in (RPN, GREY)}
