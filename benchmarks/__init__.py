"""Measures the speed of sweeps against peers, and shows how the engine runs one."""
