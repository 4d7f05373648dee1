from sweep._physics.elementary import formula


@formula
def frequency_factor(eps_r, h, probe, length, width, weight):
    return 1.0


@formula
def resistance_factor(eps_r, t):
    return 1.0


@formula
def in_range(eps_r, t):
    return (eps_r >= 1.9) & (t < 0.03)


RANGE = "x"


def covers(e, t):
    return True
