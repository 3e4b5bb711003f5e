"""The ranking methods, in NumPy alone. A new one is a module here and an entry in METHODS."""

from apps.ranking.methods.ap import AP
from apps.ranking.methods.cpp import CPP
from apps.ranking.methods.criticality import CRITICALITY
from apps.ranking.methods.grey import GREY
from apps.ranking.methods.rpn import RPN
from apps.ranking.methods.so import SO

METHODS = {method.name: method for method in (RPN, SO, AP, GREY, CPP, CRITICALITY)}
