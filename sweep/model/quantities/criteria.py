"""Declares the substrate's Q, the paper's ratios, and its criteria."""

from sweep.model.quantities.board import LAYER, F, of_board
from sweep.model.rules import DEFINED, DESIGNED, Quantity, Rulebook, boolean
from sweep.physics import cavity, paper

ACCEPTABLE, DEFINED_Q = "_acceptable", "_defined_q"

Q = {"q": "q_total"}
QUADRATIC = {"u": "_u", "inverse_q": "_inverse_q"}
X_LIMITS = {"limit_low": "x_limit_low", "limit_high": "x_limit_high"}
_ACCEPTABLE_WHEN = {
    "paper": "feasible, every require and, with a frequency, buildable",
    "specification": "meets_spec and every require, with `criteria: specification`",
}


def declare(book: Rulebook) -> None:
    _ratios(book)
    _criteria(book)
    _models_of_q(book)


def total_q(equation: str) -> Quantity:
    return Quantity("q_total", "total Q", "1", equation)


def _ratios(book: Rulebook) -> None:
    book.formula(paper.bandwidth_times_q, "_bandwidth_q", rename={"s": "vswr"})
    book.formula(
        paper.bandwidth_percent,
        Quantity(
            "bandwidth_percent",
            "VSWR bandwidth of one mode",
            "%",
            "(9), (10): 100 (S − 1)/(√S Q)",
            better="max",
        ),
        rename=Q | {"bandwidth_times_q": "_bandwidth_q"},
    )
    book.formula(
        paper.aspect_ratio,
        Quantity("aspect_ratio", "aspect ratio b/a", "1", "(6): x (2Q + x)/(2Qx − 1)"),
        rename=Q,
        when=DESIGNED,
    )
    book.formula(
        paper.feed_x,
        Quantity("feed_x", "feed position x0/a", "1", "(8): cos(π x0/a) = x cos(π y0/b)"),
        when=DESIGNED,
        cost=6,
    )


def _criteria(book: Rulebook) -> None:
    book.formula(paper.inverse, "_inverse_q", rename=Q, when=DESIGNED)
    book.formula(paper.split_u, "_u", rename={"bandwidth_times_q": "_bandwidth_q"})
    book.formula(
        paper.feasible_interval,
        Quantity("feasible_x_min", "least feasible x", "1", "(11) and (12), solved for x"),
        Quantity("feasible_x_max", "greatest feasible x", "1", "(11) and (12), solved for x"),
        rename=QUADRATIC | X_LIMITS,
    )
    _mode_split(book)
    book.between(
        boolean("criterion_12", "modes matched alike", "(12): x_limit_low ≤ x ≤ x_limit_high"),
        value="x",
        low="x_limit_low",
        high="x_limit_high",
        when=DESIGNED,
    )
    book.all_of(
        boolean("feasible", "meets the paper's criteria", "(11) and (12)"),
        "criterion_11",
        "criterion_12",
    )
    for criteria, equation in _ACCEPTABLE_WHEN.items():
        acceptable = boolean("acceptable", "meets the criteria and your limits", equation)
        book.alias(acceptable, of=ACCEPTABLE, when={"criteria": criteria})
    book.formula(
        paper.least_vswr,
        Quantity(
            "feasible_vswr_min",
            "least VSWR limit with a feasible x",
            "1",
            "(11) and (12), solved for S",
            better="min",
        ),
        rename=Q | X_LIMITS,
        when=DESIGNED,
        cost=5,
    )


def _mode_split(book: Rulebook) -> None:
    """Declares (11), solved for whichever of x and Q has many values. Both ways agree."""
    holds = boolean(
        "criterion_11", "mode split within the bandwidth", "(11): b/a ≤ 1 + split_factor BW"
    )
    book.formula(paper.split_interval, "_split_low", "_split_high", rename=QUADRATIC)
    book.between(holds, value="x", low="_split_low", high="_split_high", when={"many": "x"})

    book.formula(paper.greatest_inverse_q, "_greatest_inverse_q", rename={"u": "_u"}, cost=150)
    limited = {"inverse_q": "_inverse_q", "greatest_inverse_q": "_greatest_inverse_q"}
    book.formula(paper.split_fits, holds, rename=limited, when={"many": "boards"}, cost=0.1)


def _models_of_q(book: Rulebook) -> None:
    """Declares the Q of each model, which is an output only on request, and the one in force."""
    equations = {
        "paper": "(10), with the bandwidth of (9)",
        "jackson": "Jackson: 1/Q = 1/(Qsp e) + tan δ + 2 Rs/(η0 k0 h)",
        "fullwave": "of a square patch on this stack and ground, fitted to two field solvers",
    }
    own = {
        model: Quantity(f"q_{model}", f"Q by the model `{model}`", "1", words, is_lacking=True)
        for model, words in equations.items()
    }
    book.formula(paper.q_total, own["paper"], rename=LAYER, cost=6)
    losses = LAYER | F | of_board("loss_tangent", "conductivity")
    book.formula(cavity.q_total, own["jackson"], rename=losses, cost=8)
    book.alias(own["fullwave"], of="_square_q")
    equations[DEFINED] = "your definition, which `q_model` names"
    for index, (model, words) in enumerate(equations.items()):
        step = own[model].name if model in own else DEFINED_Q
        book.alias(total_q(words), of=step, when=DESIGNED | {"q_model": model})
        chosen = Quantity("q_model", "model of Q", "1", "as chosen", labels=tuple(equations))
        book.constant(chosen, index, when={"q_model": model})
