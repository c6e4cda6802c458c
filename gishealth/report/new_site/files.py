"""The files of a new site: its register, its models, its settings and an inspection workbook.

Ratings are left empty. A made-up alarm level would pass for a real one, and could give a wrong Good.
"""

from importlib.resources import files

import polars as pl
from jinja2 import Environment, StrictUndefined

from gishealth.knowledge_base.fields import Field, Kind
from gishealth.knowledge_base.knowledge import KnowledgeBase
from gishealth.knowledge_base.vocabulary import GIS_TYPES, Impact, Stress
from gishealth.records.new_names import Names
from gishealth.records.schemes import Scheme, scheme_rows
from gishealth.records.settings import Settings
from gishealth.report.new_site.workbook import header, inspection_workbook

_WIRING = ("substation", "bay", "asset", "type", "from", "to")


def scheme_register(substation: str, scheme: Scheme, bays: int) -> pl.DataFrame:
    name = Names().new(substation)
    rows = [
        (name, row.bay, row.asset, row.type.value, row.start, row.end) for row in scheme_rows(scheme, bays)
    ]
    return pl.DataFrame(rows, dict.fromkeys(_WIRING, pl.String), orient="row")


def site_files(register: pl.DataFrame, knowledge: KnowledgeBase) -> dict[str, str | bytes]:
    """By name. `register` has the wiring columns, and any others are for the reader alone."""
    for_the_reader = [column for column in register.columns if column not in _WIRING]
    in_gis = pl.col("type").is_in([kind.value for kind in GIS_TYPES])
    assets = register.with_columns(compartment=None, model=pl.when(in_gis).then("type"))
    models = assets.select("model").drop_nulls().unique(maintain_order=True)
    ratings = [field for field in _ratings(knowledge) if field.kind is not Kind.TRACE]
    return {
        "assets.csv": _csv(assets.select(*_WIRING, "compartment", "model", *for_the_reader)),
        "models.csv": _csv(models.with_columns(pl.lit(None).alias(header(field)) for field in ratings)),
        "settings.yaml": _settings(knowledge, for_the_reader),
        "inspections.xlsx": inspection_workbook(register.filter(in_gis.fill_null(True)), knowledge),
    }


def needed_ratings(knowledge: KnowledgeBase) -> dict[str, list[str]]:
    """For each diagnostic, the ratings without which its readings cannot be judged."""
    needed = {
        name: [
            field.name
            for field in diagnostic.ratings.values()
            if field.default is None and not field.optional
        ]
        for name, diagnostic in knowledge.diagnostics.items()
    }
    return {name: ratings for name, ratings in needed.items() if ratings}


def _ratings(knowledge: KnowledgeBase) -> list[Field]:
    """Those that apply to the most kinds of equipment come first."""
    widest_first = sorted(knowledge.diagnostics.values(), key=lambda diagnostic: -len(diagnostic.applies_to))
    return list({name: field for each in widest_first for name, field in each.ratings.items()}.values())


def _csv(frame: pl.DataFrame) -> str:
    text = frame.write_csv()
    # Without the mark, Excel reads UTF-8 in the computer's own code page.
    return text if text.isascii() else f"\ufeff{text}"


def _settings(knowledge: KnowledgeBase, ignored: list[str]) -> str:
    text = (files(__package__) / "settings.yaml.jinja").read_text(encoding="utf-8")
    environment = Environment(trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    return environment.from_string(text).render(
        defaults=Settings(),
        stresses=Stress,
        impacts=Impact,
        diagnostics=knowledge.diagnostics.values(),
        ignored=ignored,
    )
