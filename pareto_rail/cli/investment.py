"""Commands about what could be built."""

import json
import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from pareto_rail.cli import options
from pareto_rail.cli.resources import Point
from pareto_rail.cli.terminal import quoted
from pareto_rail.errors import InputError, Mistake

commands = typer.Typer()


@commands.command("options")
def explain_options(
    run: options.RunFolder,
    alone: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", min=1, help="Also solve each option by itself, in so many seconds."),
    ] = None,
    workers: options.Workers = None,
) -> None:
    """Say what each option buys.

    That is what it buys alone and with others, and whether it is ever worth building.
    """
    from pareto_rail.report.options import caveat, effects, gains_alone
    from pareto_rail.runs.alone import sweep_alone
    from pareto_rail.runs.presentation import words_for
    from pareto_rail.runs.run import open_run

    opened, deadline = open_run(run), time.monotonic() + (alone or 0)
    variants, t = opened.scenario._variants, words_for(opened)
    if not (variants and variants.options) or opened.info["command"] == "solve":
        hint = "Sweep a scenario with `options`. `pareto-rail propose` suggests some."
        raise InputError(Mistake("It is not a sweep with options.", hint, str(run)))
    table = effects(t, opened)
    for done, (option, (name, cost, verdict, *cells)) in enumerate(
        zip(variants.options, table.rows, strict=True)
    ):
        print(f"{option.id}: {name}, cost {cost}" if name != option.id else f"{name}: cost {cost}")
        for heading, text in zip(table.header[2:], [verdict, *cells], strict=True):
            if text != "–":
                print(f"  {heading if heading.endswith('?') else heading + ':'} {text}")
        if alone:
            seconds = max(deadline - time.monotonic(), 1) / (len(variants.options) - done)
            print(f"  {gains_alone(t, sweep_alone(opened, option, seconds, workers))}", flush=True)
    print(caveat(t, opened), file=sys.stderr)


@commands.command()
def propose(
    run: options.RunFolder,
    point: Point = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the run's scenario here, with them added.")
    ] = None,
) -> None:
    """Propose options from what limits a point.

    They are loops, second tracks and closer signals.

    They are printed as YAML, with the costs left for you to fill in.
    """
    from pareto_rail.cli.summary import starting_point
    from pareto_rail.runs import proposals
    from pareto_rail.runs.presentation import words_for
    from pareto_rail.runs.run import open_run
    from pareto_rail.scenario.files import new_files

    opened = open_run(run)
    number, t = starting_point(opened, point), words_for(opened)
    if not (found := proposals.propose(opened, number)):
        print(f"Nothing new can be proposed for point {number}.", file=sys.stderr)
        return
    if out:
        with new_files(out) as draft:
            proposals.with_proposals(opened.scenario._document, found).save(draft)
    print("options:")
    for each in found:
        print(f"  # {each.name(t)}. {each.reason(t)}\n  - id: {_yaml(each.id)}\n    cost:")
        if each.needs:
            print(f"    needs: {_yaml(each.needs)}")
        print(
            "    set:",
            *(f"      {_yaml(path)}: {_yaml(value)}" for path, value in each.changes.items()),
            sep="\n",
        )
    where = (
        f"Fill in their costs in {quoted(out / 'scenario.yaml')}"
        if out
        else "Add them to the scenario with their costs"
    )
    print(f"Proposed for point {number}. {where}, and sweep it to see which pay.", file=sys.stderr)


def _yaml(value: object) -> str:
    """JSON is YAML too. A plain name needs no quotes."""
    plain = isinstance(value, str) and all(letter.isalnum() or letter in "._-+" for letter in value)
    return str(value) if plain else json.dumps(value, ensure_ascii=False)
