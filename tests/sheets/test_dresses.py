"""One table in many dresses. Each is read to the same values or refused by cell, never read differently."""

import re
from decimal import Decimal
from itertools import groupby
from random import Random

import pytest

from app.register.sheets.year_sheets import read_settlement_sheets
from tests.support.sheets import as_csv, refusal_of
from tests.support.workbooks import WRITERS, Error, Formula, Page, Styled

pytestmark = pytest.mark.usefixtures("unpacked_in_process")

SEEDS = range(100)
# Each heading, as it might be split over two rows.
HEADINGS = {
    "cmu_id": ("CMU", "ID"),
    "provider": ("Capacity", "Provider"),
    "mw": ("Capacity", ""),
    "auction": ("Auction", "type"),
    "price": ("Clearing", "price"),
    "annual_cap_percent": ("Annual", "penalty cap"),
}
NUMBERS = ("mw", "price", "annual_cap_percent")
SPOILERS = (Formula("50+2.1"), Error("#N/A"), Error("#DIV/0!"), Styled(5, ";;;"), Styled(5, '"€"0.00'))


def agreements(random):
    providers = sorted(random.choices(["Alder", "Total", "Total Gas"], k=random.randint(2, 6)))
    ids = random.sample(range(1, 999), len(providers))
    return [
        {
            "cmu_id": random.choice([f"{number:05}", f"CMU-{number:03}", f"TOTAL{number}"]),
            "provider": provider,
            "mw": f"{Decimal(random.randint(1, 2_000_000)).scaleb(-3)}",
            "auction": "T-1",
            "price": random.choice(["35.79", "60.00", "0.77"]),
            "annual_cap_percent": random.choice(["100.00", "100.00", "87.50"]),
        }
        for number, provider in zip(ids, providers, strict=True)
    ]


def dressed(random, key, text, in_kw):
    """One of the cells that show this value."""
    if key == "cmu_id" and text[0] != "T":
        return random.choice([text, Styled(int(text[-3:]), "00000" if text[0] == "0" else '"CMU-"000')])
    if key not in NUMBERS:
        return text
    value, thousandfold = float(text), int(Decimal(text) * 1000)
    if key == "mw" and in_kw:
        return random.choice([thousandfold, Styled(thousandfold, '0" kW"'), str(thousandfold)])
    own = {
        "mw": [Styled(thousandfold, "0.000,"), Styled(thousandfold, '0.000," MW"'), f"{text} MW"],
        "price": [Styled(value, '"£"0.00'), f"£{text}"],
        "annual_cap_percent": [
            Styled(value / 100, "0%"),
            Styled(value / 100, "0.00%"),
            Styled(value, '0.00"%"'),
        ],
    }
    return random.choice([value, text, Styled(value, "#,##0.000"), Styled(value, "0"), *own[key]])


def header(random, keys, in_kw):
    """Its rows, and the columns whose heading is merged down over them."""
    units = {"mw": "kW" if in_kw else "MW", "price": "£/kW/yr", "annual_cap_percent": "%"}
    whole = [" ".join(HEADINGS[key]).strip() for key in keys]
    beneath = [units.get(key, "") for key in keys]
    match random.randrange(4):
        case 0:
            return [[f"{a} ({b})" if b else a for a, b in zip(whole, beneath, strict=True)]], []
        case 1:
            return [whole, beneath], [
                at for at, unit in enumerate(beneath) if not unit and random.random() < 0.5
            ]
        case 2:
            return [beneath, whole], []
    return [[HEADINGS[key][0] for key in keys], [HEADINGS[key][1] for key in keys], beneath], []


def total(random, keys, records, in_kw):
    figure = sum(Decimal(each["mw"]) for each in records) * (1000 if in_kw else 1)
    cells = {
        "cmu_id": random.choice(
            ["Total", "TOTAL", "Grand total", "Subtotal:", f"{records[0]['provider']} Total"]
        ),
        "provider": random.choice(["", "-", "All", "n/a"]),
        "mw": random.choice([float(figure), Formula("SUM(A1:A2)")]),
    }
    return [cells.get(key, "") for key in keys]


def dress(random, records):
    """A worksheet of the records, and the place of each cell that holds one of their numbers."""
    keys, in_kw = random.sample(list(HEADINGS), len(HEADINGS)), random.random() < 0.4
    page, places = Page([]), []
    if random.random() < 0.5:
        page.rows += [["Agreements held", *[""] * (len(keys) - 1)], []]
        page.merges.append((0, 0, 0, len(keys) - 1))
    rows, merged = header(random, keys, in_kw)
    page.merges += [(len(page.rows), at, len(page.rows) + 1, at) for at in merged]
    page.rows += rows
    for _, run in groupby(records, lambda each: each["provider"]):
        group, top = list(run), len(page.rows)
        page.rows += [[dressed(random, key, each[key], in_kw) for key in keys] for each in group]
        for at, key in enumerate(keys):
            if len(group) > 1 and len({each[key] for each in group}) == 1 and random.random() < 0.6:
                page.merges.append((top, at, len(page.rows) - 1, at))
                for row in page.rows[top + 1 :]:
                    row[at] = random.choice(["", 99])
            elif key in NUMBERS:
                places += [(row, at) for row in range(top, len(page.rows))]
        page.hidden_rows += [row for row in range(top, len(page.rows)) if random.random() < 0.1]
        if random.random() < 0.3:
            page.rows.append(total(random, keys, group, in_kw))
    if random.random() < 0.5:
        page.rows += [[], total(random, keys, records, in_kw), ["Source: our own records"]]
    return page, places


@pytest.mark.parametrize("save", WRITERS)
def test_a_table_is_read_to_the_same_values_or_refused_by_cell(save):
    for seed in SEEDS:
        random = Random(seed)
        records = agreements(random)
        page, places = dress(random, records)
        assert read_settlement_sheets(save(page))[0] == {"agreements": records}, f"seed {seed}"
        row, column = random.choice(places)
        page.rows[row][column] = random.choice(SPOILERS)
        faults = refusal_of(read_settlement_sheets, save(page)).faults
        assert [fault.where for fault in faults] == [f"Data!{'ABCDEF'[column]}{row + 1}"], f"seed {seed}"


def test_the_same_layouts_in_csv():
    for seed in SEEDS:
        random = Random(seed)
        records, in_kw = agreements(random), random.random() < 0.5
        keys = random.sample(list(HEADINGS), len(HEADINGS))
        shown = [
            each | {"mw": re.sub(r"^0*|\.", "", each["mw"]) if in_kw else each["mw"]} for each in records
        ]
        last = [cell if isinstance(cell, str | float) else "" for cell in total(random, keys, records, in_kw)]
        rows = [*header(random, keys, in_kw)[0], *([each[key] for key in keys] for each in shown), last]
        data = as_csv(rows, random.choice(",\t|"))
        assert read_settlement_sheets(data)[0] == {"agreements": records}, f"seed {seed}"
