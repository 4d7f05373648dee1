"""Defines the flags that commands share, and a flag for each declared parameter."""

import inspect
from collections.abc import Callable, Collection, Sequence
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

from sweep.common import caller
from sweep.common.errors import ConfigError, nearest, shown
from sweep.model import names
from sweep.model.parameters import (
    CHOICES,
    PARAMETERS,
    PARTS,
    THERMAL,
    TOLERANCES,
    Role,
    described,
    with_role,
)

SURELY_MEANT = 0.88  # how alike a known flag must be to come before the other names

Command = TypeVar("Command", bound=Callable[..., None])


def option(text: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=text, metavar=metavar, show_default=False)


def folder_option(text: str, *flags: str) -> Any:
    return typer.Option(*flags, help=text, metavar="DIR", show_default=False, parser=_folder)


def _folder(written: str) -> Path:
    """Expands a ~, which a shell leaves as it is in `--out=~/results`."""
    from sweep.common.folders import user_path

    return user_path(written)


Text = str | None
Folder = Annotated[
    Path, typer.Argument(metavar="DIR", help="The folder that -o wrote.", parser=_folder)
]
Overwrite = Annotated[bool, option("Replace what is already there.", None, "--overwrite")]
Json = Annotated[bool, option("Print one JSON object.", None, "--json")]
Laminates = Annotated[Text, option("A table of your own laminates.", "FILE")]


def with_a_flag_for_each_parameter(command: Command) -> Command:
    """Replaces `**parameters` with those flags in the signature, which typer reads."""
    signature = inspect.signature(command)
    *own, _ = signature.parameters.values()
    flags = [_flag(name, meaning, default) for name, (meaning, default) in described().items()]
    vars(command)["__signature__"] = signature.replace(parameters=[*flags, *own])
    return command


def with_the_flags_of_a_search(command: Command) -> Command:
    """Does the same for `sweep find`, whose help leads with the band and its own flags."""
    signature = inspect.signature(command)
    *own, _ = signature.parameters.values()
    flags = {
        name: _flag(name, meaning, "searched" if name in PARTS else default)
        for name, (meaning, default) in described().items()
        if name not in (*with_role(Role.COPPER), "criteria")
    }
    flags |= {name: _flag(name, described()[name][0], "a usual one") for name in TOLERANCES}
    ordered = [flags.pop("band"), *own, *flags.values()]
    vars(command)["__signature__"] = signature.replace(parameters=ordered)
    return command


def _flag(name: str, meaning: str, default: str) -> inspect.Parameter:
    text = meaning.replace("`", "") + (f" (default: {default})" if default else "")
    annotation = Annotated[Text, option(text, "VALUE", caller.flag(name))]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


class RefusesRepeats(TyperGroup):
    """Refuses two values for a flag that takes one, in any command. click would keep the last."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None:
            _refuse_repeats(command.get_params(ctx), rest)
        return name, command, rest


def _refuse_repeats(options: Sequence[Any], args: list[str]) -> None:
    single = {
        flag: option
        for option in options
        if option.param_type_name == "option" and not (option.multiple or option.is_flag)
        for flag in option.opts
    }
    first_values: dict[str, str] = {}
    words = iter(args)
    for word in words:
        flag, equals, value = word.partition("=")
        if flag not in single:
            continue
        value = value if equals else next(words, "")
        first = first_values.setdefault(single[flag].name, value)
        if value != first:
            raise given_twice(flag, first, value)


def given_twice(flag: str, first: str, second: str) -> ConfigError:
    return ConfigError(
        f"{flag}: is given twice, as {shown(first)} and as {shown(second)}. Keep one."
    )


_OF_ROLE = {
    Role.SPECIFICATION: "The specification",
    Role.BOARD: "The board",
    Role.FEED: "The feed",
    Role.COPPER: "An existing patch",
    Role.TOLERANCE: "Tolerances and variants",
    Role.ORDER: "Tolerances and variants",
    Role.PAPER: "The method",
}
_USUAL, _IN_USE, _OTHER = "The usual ones", "Supports, cover and temperature", "Other options"
_HEADINGS = (_USUAL, *list(_OF_ROLE.values())[:3], _IN_USE, *_OF_ROLE.values(), _OTHER)
_USUAL_FLAGS = {
    "design": ("frequency", "band", "laminate", "thickness", "ground", "hand", "out"),
    "find": ("band", "min_gain", "max_size", "max_height", "vswr", "hand", "by", "out"),
}


def _heading_of(name: str, command: str) -> str:
    if name in _USUAL_FLAGS[command]:
        return _USUAL
    if name in PARAMETERS and PARAMETERS[name].role is not Role.BOARD:
        return _OF_ROLE[PARAMETERS[name].role]
    if name.startswith(("spacer", "cover", "temperature")) or name in THERMAL:
        return _IN_USE
    if name.startswith(("min_", "max_")):
        return _OF_ROLE[Role.SPECIFICATION]
    if name in CHOICES:
        return _OF_ROLE[Role.PAPER if CHOICES[name].is_top_level else Role.FEED]
    return _OF_ROLE[Role.BOARD] if name in (*PARAMETERS, "laminate", "laminates") else _OTHER


class TakesOtherNames(TyperCommand):
    """Takes `--dk` for `--eps-r` and `--h-mm 1.6` for `--thickness 1.6mm`, and lists neither."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Lists the flags in groups, with the usual few first."""
        groups: dict[str, list[tuple[str, str]]] = {heading: [] for heading in _HEADINGS}
        for flag in self.get_params(ctx):
            if record := flag.get_help_record(ctx):
                groups[_heading_of(str(flag.name), ctx.info_name)].append(record)
        for heading in filter(groups.get, groups):
            with formatter.section(heading):
                formatter.write_dl(groups[heading])

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {flag: option for option in self.get_params(ctx) for flag in option.opts}
        words, respelled = iter(args), []
        spellings: dict[str, str] = {}  # how each parameter's flag was first written
        for word in words:
            flag, equals, value = word.partition("=")
            named = names.resolve(flag[2:]) if flag.startswith("--") else None
            if named is None:
                if flag.startswith("--") and flag not in options:
                    _suggest(flag, options)
                respelled.append(word)
                continue
            if spellings.setdefault(named.name, flag) != flag:
                raise ConfigError(f"{flag}: says the same as {spellings[named.name]}. Keep one.")
            respelled.append(caller.flag(named.name))
            for given in [value] if equals else islice(words, 1):
                respelled.append(names.with_unit(given, named.unit))
        _refuse_repeats(self.get_params(ctx), respelled)
        return super().parse_args(ctx, respelled)


def _suggest(flag: str, known: Collection[str]) -> None:
    """Refuses an unknown flag with a guess by meaning. click would offer `--band` for `--tan`."""
    guess = nearest(flag, known, SURELY_MEANT)
    if guess is None and (parameter := names.meant(flag[2:])):
        guess = caller.flag(parameter)
    remedy = f"Did you mean {guess}?" if guess and guess in known else "See --help."
    raise ConfigError(f"{shown(flag)} is not a flag of this command. {remedy}")
