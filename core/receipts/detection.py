"""Which form a sheet has, and which column holds what."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from shelfripple.core.errors import Fault, InputError
from shelfripple.core.receipts.names import Catalogue
from shelfripple.core.receipts.options import BASKETS, LINES, MATRIX, NO_COLUMN, ReadOptions
from shelfripple.core.receipts.sample import MOST, Sample
from shelfripple.core.receipts.vocabulary import (
    is_flagged,
    is_placeholder,
    is_total,
    is_undone,
    matrix_count,
    roles_of,
    squeeze,
)
from shelfripple.core.store import name_key

_OPTIONAL = ("quantity", "date", "time", "store", "sales", "cost")
_LETTER = r"[^\W\d_]{2}"
_CHOOSE = "Choose it on the Receipts page, or with --{}-column."


@dataclass(frozen=True)
class Status:
    column: int
    undone: Callable[[str], bool]
    whole_receipt: bool  # written on a receipt's first line only


@dataclass(eq=False)
class Shape:
    """How one sheet is read. Columns are numbered from 0."""

    sample: Sample
    form: str = LINES
    column: dict[str, int] = field(default_factory=dict)  # by role: category, till and those in _OPTIONAL
    key: list[int] = field(default_factory=list)  # what tells baskets apart; nothing means the row
    items: list[int] = field(default_factory=list)  # of a matrix; for baskets, the first item's column
    item_separator: str = ""  # where one cell lists the basket
    statuses: list[Status] = field(default_factory=list)
    numbers_once: bool = False  # a receipt's number is on its first line only
    by_customer: bool = False
    notes: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()  # all of its workbook's
    fault: Fault | None = None

    @property
    def ids(self) -> list[int]:
        """The key without the date, store and till."""
        return [i for i in self.key if i not in map(self.column.get, ("date", "store", "till"))]

    def keyed_by(self, role: str) -> bool:
        return self.column.get(role) in self.key

    def name_of(self, role: str) -> str:
        return self.sample.columns[self.column[role]] if role in self.column else NO_COLUMN

    def quoted(self, columns: list[int]) -> str:
        *others, last = (f"“{self.sample.columns[i]}”" for i in columns)
        return f"{', '.join(others)} and {last}" if others else last

    def roles(self, role: str) -> dict[str, int]:
        """What the header of the column in this role suggests."""
        return roles_of(self.name_of(role))

    def per_unit(self, role: str) -> bool:
        """Whether ``sales`` or ``cost`` is for one unit rather than for the line."""
        roles = self.roles(role)
        if "any_cost" in roles and role == "cost":
            return self.per_unit("sales")
        return ("price" in roles and "sales" not in roles) or "unit_cost" in roles

    def as_options(self, given: ReadOptions) -> ReadOptions:
        columns = self.sample.columns
        return replace(
            given,
            form=self.form,
            receipt_columns=tuple(columns[i] for i in self.key),
            header_row=self.sample.start if self.sample.has_header else 0,
            status_column=columns[self.statuses[0].column] if self.statuses else NO_COLUMN,
            **{f"{role}_column": self.name_of(role) for role in ("category", *_OPTIONAL)},  # type: ignore[arg-type]
        )


def detect(sample: Sample, options: ReadOptions, catalogue_for: Callable[[str], Catalogue]) -> Shape:
    """As much as can be told. If that is not enough to read the sheet, ``fault`` says why."""
    shape = Shape(sample)
    try:
        if not sample.body:
            raise InputError(Fault("There are no receipts below the header.", "Export them again."))
        _find_optional(shape, options)
        catalogue = catalogue_for(
            next(iter(sample.filled(shape.column["store"])), "") if "store" in shape.column else ""
        )
        shape.form = options.form or (LINES if options.category_column else _form(shape, catalogue))
        if shape.form == LINES or options.category_column:
            _find_category(shape, options, catalogue)
        shape.key = [_column(sample, name) for name in options.receipt_columns]
        if shape.form == LINES:
            shape.key = shape.key or _line_key(shape)
            _check_lines(shape, catalogue)
        else:
            _find_items(shape, options)
        _find_statuses(shape, options)
    except InputError as error:
        shape.fault = error.faults[0]
    return shape


def _column(sample: Sample, name: str) -> int:
    for same in (name_key, squeeze):
        if same(name) and same(name) in (keys := [same(column) for column in sample.columns]):
            return keys.index(same(name))
    raise InputError(Fault(f"There is no column “{name}”.", f"The columns are {_listed(sample)}."))


def _listed(sample: Sample) -> str:
    more = ", …" if len(sample.columns) > 20 else ""
    return ", ".join(f"“{name[:40]}”" for name in sample.columns[:20]) + more


def _find_optional(shape: Shape, options: ReadOptions) -> None:
    sample = shape.sample
    taken = {_column(sample, name) for name in [options.category_column] if name}
    moments = sample.named("date", "time") or [
        i
        for i in range(min(len(sample.columns), 40))
        if sample.share(i, r"\d[-/.:]\w+[-/.: ]\d|\d:\d\d") >= MOST
    ]
    dated = [i for i in moments if sample.holds(i)[0]]
    candidates = {
        "date": dated + [i for i in sample.named("date") if not sample.holds(i)[1]],
        "time": [i for i in sample.named("time") if i not in dated or sample.holds(i)[1]]
        + [i for i in moments if sample.holds(i)[1]],
        "store": sample.named("store") + [i for i in sample.named("place") if _steady(sample, i)],
        "till": sample.named("till"),
        "quantity": list(filter(sample.is_numeric, sample.named("quantity"))),
        "sales": list(filter(sample.is_numeric, sample.named("sales", "price", "total"))),
        "cost": list(filter(sample.is_numeric, sample.named("cost", "unit_cost", "any_cost"))),
    }
    for role, columns in candidates.items():
        chosen = getattr(options, f"{role}_column", None)
        if chosen:
            shape.column[role] = _column(sample, chosen)
        elif chosen is None and (free := [i for i in columns if i not in taken]):
            shape.column[role] = free[0]


def _steady(sample: Sample, column: int) -> bool:
    """A “Location” that changes within receipts is a place in the store, not a store."""
    ids = sample.cells[next(iter(sample.named("receipt")), column)]
    steps = itertools.pairwise(zip(ids, sample.cells[column], strict=True))
    changes = [a[1] != b[1] for a, b in steps if a[0] == b[0] and b[1]]
    return sum(changes) <= len(changes) / 3


def _form(shape: Shape, catalogue: Catalogue) -> str:
    sample = shape.sample
    if (
        sample.is_numbered()
        and not sample.named("receipt")
        and not all(map(sample.is_counts, sample.is_numbered()))
    ):
        return BASKETS
    if sample.has_header:
        items = _matrix_items(shape)
        counts = Counter(cell for i in items for cell in sample.cells[i])
        unbought = sum(n for cell, n in counts.items() if matrix_count(cell) == 0)
        if len(items) > 1 and unbought > counts.total() / 20 and all(map(sample.is_counts, items)):
            return MATRIX
        ragged = sum(len(row) > len(sample.header) for row in sample.body) > len(sample.body) / 4
        numbered = sample.is_numbered() and "category" not in squeeze(sample.header[sample.is_numbered()[0]])
        return BASKETS if numbered or (ragged and not sample.repeats(0)) else LINES
    if len(sample.columns) == 1:
        if catalogue.known_share(sample.cells[0]) > 0.5:
            return BASKETS
        problem = "Only one column was found, so no line says which receipt it belongs to."
        raise InputError(
            Fault(problem, "Export the receipt number too, or choose the separator or the form.")
        )
    # In a table each column has values of its own. In baskets, an item turns up in any column.
    usual, alike = Counter(map(len, sample.body)).most_common(1)[0]
    first, others = set(sample.cells[0]), {cell for row in sample.body for cell in row[1:]}
    if alike >= 0.75 * len(sample.body) and usual > 1:
        words = [i for i in range(usual) if sample.share(i, _LETTER) > 0.5 > sample.share(i, r"\d")]
        if 0 < len(words) < usual:
            return BASKETS if len(words) > 1 and not sample.repeats(0) and _mixed(sample, words) else LINES
        if len(sample.body) > 10 and first.isdisjoint(others):
            return LINES
    return BASKETS


def _mixed(sample: Sample, columns: list[int]) -> bool:
    return not set(sample.filled(columns[0])).isdisjoint(sample.filled(columns[1]))


def _row_id(shape: Shape) -> list[int]:
    """The column that numbers the rows of a matrix or of baskets."""
    sample = shape.sample
    if named := sample.named("receipt", "row_id"):
        return named[:1]
    cells = sample.cells[0]
    if 0 in shape.column.values() or sample.repeats(0) or sample.share(0, r"\d") < MOST or not all(cells):
        return []
    if shape.form == BASKETS:
        return [0] if set(cells).isdisjoint(cell for row in sample.body for cell in row[1:]) else []
    unnamed = not sample.header or not sample.header[0]
    return [0] if unnamed or not sample.is_counts(0) or (len(cells) > 2 and "0" not in cells[1:]) else []


def _matrix_items(shape: Shape) -> list[int]:
    sample = shape.sample
    others = {
        *shape.column.values(),
        *shape.key,
        *_row_id(shape),
        *sample.named("receipt", "row_id", "customer"),
    }
    return [i for i, name in enumerate(sample.header) if name and i not in others and not is_total(name)]


def _find_items(shape: Shape, options: ReadOptions) -> None:
    sample = shape.sample
    for role in ("quantity", "sales", "cost"):  # these would be the whole basket's
        shape.column.pop(role, None) if shape.form == BASKETS else None
    if not shape.key and (ids := _row_id(shape)):
        shape.key = ids + _context(shape)
    if shape.form == MATRIX:
        shape.items = _matrix_items(shape)
        shape.column = {
            role: i for role, i in shape.column.items() if role not in ("quantity", "sales", "cost")
        }
        if not shape.items:
            raise InputError(Fault("No header names the items.", "Choose the header row, or another form."))
        shape.notes.append("Each row is read as a basket, and each column as an item.")
    elif "category" in shape.column:
        shape.item_separator = _list_separator(sample, shape.column["category"]) or ","
    else:
        before = [*shape.key, *shape.column.values(), *sample.named("customer")]
        shape.items = sample.is_numbered()[:1] or [max(before, default=-1) + 1]
        numbered = f", numbered by {shape.quoted(shape.key)}" if shape.key else ""
        shape.notes.append(f"Each row is read as a basket{numbered}, and each cell as an item.")


def _find_category(shape: Shape, options: ReadOptions, catalogue: Catalogue) -> None:
    sample = shape.sample
    if options.category_column:
        shape.column["category"] = _column(sample, options.category_column)
        return
    taken = {*shape.column.values(), *(_column(sample, name) for name in options.receipt_columns)}
    free = [i for i in range(len(sample.columns)) if i not in taken and any(sample.cells[i])]
    named = [i for i in sample.named("category") if i in free]

    def usable(i: int) -> bool:
        cells = Counter(sample.cells[i])
        return sum(n for cell, n in cells.items() if not is_placeholder(cell)) > cells.total() / 2

    # Names before codes; and a column that is mostly blank is of less use than the product's name.
    named.sort(key=lambda i: (not usable(i), sample.is_numeric(i)))
    unnamed = [i for i in free if i not in named and i not in sample.named("receipt", "row_id", "customer")]
    known = {i: catalogue.known_share(sample.cells[i]) for i in named + unnamed[:60]}
    words = [i for i in unnamed if sample.share(i, _LETTER) > 0.5 and sample.share(i, r"^\S*\d\S*$") < 0.5]
    words = [i for i in words if i not in sample.named("status", "void")]
    if best := [i for i in known if known[i] >= MOST * max(known.values()) > (0 if i in named else 0.3)]:
        shape.column["category"] = best[0]
    elif named or len(words) == 1:
        shape.column["category"] = (named or words)[0]
    else:
        problem = f"It is not clear which column holds the category or product: {_listed(sample)}."
        raise InputError(Fault(problem, _CHOOSE.format("category")))
    if shape.column["category"] not in named or len(named) > 1:
        shape.notes.append(f"What was bought is taken from {shape.quoted([shape.column['category']])}.")


def _context(shape: Shape) -> list[int]:
    return [shape.column[role] for role in ("date", "store", "till") if role in shape.column]


def _line_key(shape: Shape) -> list[int]:
    sample, column = shape.sample, shape.column
    squeezed = [squeeze(name) for name in sample.header]
    named = [i for i in sample.named("receipt") if i != column["category"] and sample.share(i, r"\d|\w{8}")]
    if "name" in squeezed and any(name.startswith("lineitem") for name in squeezed):  # a web shop's order
        named.insert(0, squeezed.index("name"))
    # A number that never repeats may be the line's own.
    named = [i for i in named + sample.named("row_id") if sample.repeats(i)] or named
    if named:
        return [named[0], *_context(shape)]
    if (customers := sample.named("customer")) and "date" in column and all(sample.cells[customers[0]][:1]):
        shape.by_customer = True
        shape.notes.append(
            f"There is no receipt number, so a basket is what one {shape.quoted(customers[:1])} bought on one day."
        )
        return [customers[0], *(column[role] for role in ("date", "store") if role in column)]
    taken = {*column.values(), *sample.named("category", "customer", "sales", "price", "quantity")}
    free = [i for i in range(len(sample.columns)) if i not in taken and _numbers_receipts(sample, i)]
    once = [i for i in sample.named("row_id") if not all(sample.cells[i])]
    if len(free) == 1 or once:
        shape.notes.append(f"{shape.quoted((once or free)[:1])} is taken for the receipt number.")
        return [(once or free)[0], *_context(shape)]
    if not free and "date" in column and "time" in column and sample.repeats(column["time"]):
        key = list(dict.fromkeys([column["time"], *_context(shape)]))
        shape.notes.append(
            f"There is no receipt number, so a basket is the lines with the same {shape.quoted(key)}."
        )
        return key
    problem = f"It is not clear which column holds the receipt number: {_listed(sample)}."
    raise InputError(Fault(problem, _CHOOSE.format("receipt")))


def _numbers_receipts(sample: Sample, column: int) -> bool:
    """Codes that mostly come in one unbroken run each, as quantities and prices do not."""
    if sample.share(column, r"\d") < MOST or sample.share(column, r"\d[.,]\d|\s") > 1 - MOST:
        return False
    cells = sample.filled(column)
    runs = sum(1 for _ in itertools.groupby(cells))
    return len(sample.columns) == 2 or (1 < runs < len(cells) and len(set(cells)) >= MOST * runs)


def _check_lines(shape: Shape, catalogue: Catalogue) -> None:
    sample, category = shape.sample, shape.column["category"]
    if category in shape.key:
        problem = f"{shape.quoted([category])} cannot be both the receipt number and the category."
        raise InputError(Fault(problem, "Choose another column for one of them."))
    if not shape.ids:
        return
    ids, names = sample.cells[shape.ids[0]], sample.cells[category]
    numbers = [number for number in ids if number]
    gaps = sum(bool(name) and not number for number, name in zip(ids, names, strict=True))
    unrepeated = all(a != b for a, b in itertools.pairwise(numbers))
    if ids[0] and gaps > len(ids) / 5 and unrepeated and not shape.by_customer:
        shape.numbers_once = True
        shape.notes.append(f"A line with no {shape.quoted(shape.ids[:1])} belongs to the receipt above it.")
    elif not sample.repeats(shape.ids[0]) and catalogue.known_share(names) < MOST:
        shape.item_separator = _list_separator(sample, category)
    if shape.item_separator:
        shape.form = BASKETS
        shape.column = {
            role: i for role, i in shape.column.items() if role not in ("quantity", "sales", "cost")
        }
        shape.notes.append(
            f"{shape.quoted([category])} is read as a list, cut at each “{shape.item_separator}”."
        )


def _list_separator(sample: Sample, column: int) -> str:
    """Cells are lists if their parts turn up in other company; “Fruit, dried” is only a name."""
    cells = set(sample.filled(column))
    for separator in "|;,\n":
        parts = Counter(part.strip(" []'\"") for cell in cells for part in set(cell.split(separator)))
        lists = sum(separator in cell for cell in cells)
        if lists >= 0.4 * len(cells) and sum(n for n in parts.values() if n > 1) > 0.6 * parts.total():
            return separator
    return ""


def _find_statuses(shape: Shape, options: ReadOptions) -> None:
    sample = shape.sample
    if options.status_column:
        columns = [_column(sample, options.status_column)]
    elif options.status_column is None:  # they may be blank all through the sample
        marks = {"status", "void", "cancelled_at"}
        columns = [i for i, name in enumerate(sample.header) if marks & roles_of(name).keys()]
    else:
        return
    ids = sample.cells[shape.ids[0]] if shape.ids else []
    opens = [bool(now) and now != before for before, now in itertools.pairwise(["", *ids])]
    for i in columns:
        if i != shape.column.get("category") and i not in shape.items:
            roles = roles_of(sample.columns[i])
            if "cancelled_at" in roles:
                shape.statuses.append(Status(i, _is_dated, whole_receipt=True))
            else:
                first_only = list(map(bool, sample.cells[i])) == opens
                shape.statuses.append(Status(i, is_undone if "status" in roles else is_flagged, first_only))


def _is_dated(text: str) -> bool:
    return bool(re.search(r"[1-9]", text))
