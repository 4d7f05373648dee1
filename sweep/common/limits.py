"""Sets the largest inputs that are taken. docs/files.md lists them."""

CONFIG_BYTES = 8 * 2**20
TABLE_BYTES = 256 * 2**20
TOUCHSTONE_BYTES = 64 * 2**20
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 256
NESTING = 20
YAML_VALUES = 1_000_000  # after aliases are expanded
AXIS_LENGTH = 10_000_000
POINTS = 10**15
LAZY_BLOCKS = 200_000
ENTRIES = 100  # reductions, limits and outputs, each
CHARTS = 50
FACETS = 24
BEST = 1000
SAMPLES = 1_000_000
TUNING_ROUNDS = 10
EXPRESSION_CHARACTERS = 1000
EXPRESSION_DEPTH = 40  # steps one after the other, through all the definitions used
EXPRESSION_STEPS = 500  # in all the definitions together
