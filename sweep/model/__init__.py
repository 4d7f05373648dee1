"""Declares the parameters and quantities, and wires them into a plan for the engine."""
