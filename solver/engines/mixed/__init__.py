"""The engine for rules on loads: a mixed-integer program, which a general solver searches a part at a time."""
