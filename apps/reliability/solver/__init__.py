"""Fault trees and reliability networks, with no Django.

`tree` is the model and `mef` its file format. `limits.solve` runs `solving` in a child process, and only that loads
NumPy and oxidd.
"""
