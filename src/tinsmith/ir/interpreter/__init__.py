"""Runs IR in Python. It is the reference meaning of every opcode, and puts clarity before speed.

A value is an int in the form that a constant has: integers and pointers signed, an i1 as 0 or 1,
and floats and vectors as their bits. Whatever the opcode table leaves to the machine is an error.
"""
