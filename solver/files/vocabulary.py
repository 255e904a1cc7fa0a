"""The words that planners put above their columns and tables."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from solver.schema import ROLES


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TIERS = (
    _words("source plant factory supplier producer farm origin mine vendor manufacturer quelle werk"),
    _words("warehouse dc depot hub mill transshipment transhipment intermediate crossdock distribution lager"),
    _words("destination dest customer client market store shop retailer region sink consumer kunde ziel"),
)
_FIELDS = {  # in order of precedence: "spoilage rate" is a deterioration, "origin latitude" a latitude
    "latitude": _words("latitude lat"),
    "longitude": _words("longitude lon lng long"),
    "deterioration": _words(
        "deterioration det spoilage damage loss waste decay shrinkage distance dist km mile mileage co2 co2e carbon "
        "emission ghg time leadtime duration hour day risk verderb entfernung"
    ),
    "cost": _words("cost rate price tariff freight fee charge handling kosten preis cout costo coste"),
    "supply": _words("supply supplie availability availabilitie available stock inventory production angebot offre"),
    "demand": _words("demand requirement required need order bedarf nachfrage demande"),
    "capacity": _words("capacity capacitie cap limit throughput max maximum kapazitat capacite"),
    "quantity": _words("quantity quantitie qty amount volume menge quantite"),
    "mode": _words("mode vehicle carrier service"),
    "role": _words("role type kind tier echelon category rolle typ"),
    "from": _words("from origin orig source src start von"),
    "to": _words("to destination dest dst target end sink nach ziel"),
    "name": _words("name site node location facility id code city place standort nom"),
}
QUANTITY_FIELDS = ("supply", "demand", "capacity", "quantity")
MEASURES = ("cost", "deterioration", *QUANTITY_FIELDS, "latitude", "longitude")

_NOT_PER_UNIT = _words("fixed total opening setup penalty unmet operating reduced shadow min minimum date updated")
_OTHER_BASE = _words("km kilometre kilometer mile mi hour truck trip load shipment")
_PLAIN_PARTS = _words("per unit id name code total of")
_RESULTS = _words("decision shipment shipped flow solution allocation lhs rhs")
_TOTALS = _words("total subtotal sum summe gesamt totaal")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]{0,40})[)\]]\W*$")


@dataclass(frozen=True)
class Header:
    """What a header or a title seems to say."""

    label: str  # as written, less the unit
    unit: str
    words: tuple[str, ...]
    field: str
    word: str  # the one that gave the field
    exact: bool  # it says nothing else: "Supply (t)" or "from_id", but not "Supply Depot 4"

    @property
    def tier(self) -> int | None:
        return next((tier for word in self.words for tier, words in enumerate(_TIERS) if word in words), None)

    @property
    def is_total(self) -> bool:
        return bool(_TOTALS.intersection(self.words[:2])) and len(self.words) <= 3

    @property
    def is_remark(self) -> bool:
        return self.words in (("note",), ("comment",), ("remark",))

    @property
    def is_result(self) -> bool:
        return bool(_RESULTS.intersection(self.words)) and self.field not in ("cost", "deterioration", "capacity")


@lru_cache(maxsize=4096)
def header(text: str) -> Header:
    text = text[:200]
    brackets = _BRACKETS.search(text)
    label, unit = (
        (text[: brackets.start()].strip(), brackets[1].strip()) if brackets and brackets.start() else (text, "")
    )
    words = _split(label)
    subject, base = _before_and_after_per(label)
    field, word = next(((field, w) for field, known in _FIELDS.items() for w in subject if w in known), ("", ""))
    if word in ("km", "mile", "day", "hour") and _FIELDS["cost"].intersection(subject):
        field = ""  # "cost_km"
    ends = [word for word in subject if word in ("from", "to")]
    if field in ("from", "to") and ends:
        field = word = ends[0]  # "to_source_id"
    per_other = _OTHER_BASE.intersection(base + _before_and_after_per(unit)[1])
    if field in ("cost", "deterioration") and (per_other or _NOT_PER_UNIT.intersection(subject)):
        field = ""
    if field in QUANTITY_FIELDS and (_NOT_PER_UNIT - _TOTALS).intersection(subject):
        field = ""
    exact = bool(field) and set(subject) - _PLAIN_PARTS <= _FIELDS[field]
    return Header(label, unit, words, field, word, exact)


@lru_cache(maxsize=256)
def role_named(text: str) -> str:
    """The role that a cell of a role column stands for, or nothing."""
    said = header(text)
    tier = {"supply": 0, "demand": 2}.get(said.field, said.tier)
    return "" if tier is None else ROLES[tier]


def is_list_header(cells: list[str]) -> bool:
    """Whether these are the headers of a list of lanes or of sites."""
    said = [header(cell) for cell in cells[:100] if cell]
    names = any(h.field in ("name", "from", "to") or h.tier is not None for h in said)
    return names and any(h.field in MEASURES for h in said) and len(said) > 1


def is_labels_header(cells: list[str]) -> bool:
    return [cell.lower() for cell in cells if cell] == ["label", "value"]


def _before_and_after_per(text: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    words = _split(text.replace("/", " per "))
    cut = next((place for place, word in enumerate(words) if word == "per" and place), len(words))
    return words[:cut], words[cut + 1 :] if words[:1] != ("per",) else words[1:]


def _split(text: str) -> tuple[str, ...]:
    """Lower-case words without accents or a plural s: "UnitCosts_2" is unit, cost, 2."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)|(?<=[a-zA-Z]{3})(?=[0-9])", " ", bare).lower()
    return tuple(re.sub(r"(?<=\w[^sh])s$|(?<=loss)es$", "", word) for word in re.findall(r"[^\W_]+", spaced))
