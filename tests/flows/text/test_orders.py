"""Orders read from their texts. The expected readings are model-labelled."""

import random
import re

import polars as pl
import pytest

from support import ROOT
from wearout.flows.text import by_keywords, describe_names, fault_or_routine, read_orders


def read(texts, columns=None, **options):
    return read_orders(pl.DataFrame({"description": list(texts), **(columns or {})}), **options)


def told(texts, what="component", columns=None, **options):
    """What each text gets, when all are read as one log."""
    return dict(zip(texts, read(texts, columns, **options).orders[what], strict=True))


def many(reading):
    return set(reading.parts.filter("many")["component"])


PARTS = {
    "English": {
        "L/H BUCKET CYL LEAKING.": "Left bucket cylinder",
        "oil leak at the gearbox": "Gearbox",
        "coolant leak": "Coolant",
        "change engine oil": "Engine oil",
        "cracked pipe on manifold": "Manifold pipe",
        "Pump tripped due to seized bearing": "Pump bearing",
        "replace engine bay lights": "Engine light",
        "replace lube line boom cylinder": "Lube line",
        "seal water pump noisy": "Water pump",
        "High temperature transformer": "Transformer",
        "replace position 3 tyre": "Tyre no. 3",
        "leak at top of radiator": "Radiator",
        "P-101A 12/03 WO4711 coupling worn": "Coupling",
        "batteries flat": "Battery",
        "door won't lock": "Door",
        "Line 2 filler jammed": "Filler",
        "Line stopped": None,
        "electrical fault": None,
        "Weekly area round": None,
    },
    "Indonesian": {
        "Ganti bearing motor": "Bearing motor",
        "rantainya putus": "Rantai",
        "selang hidrolik pecah": "Selang hidrolik",
        "ganti oli gearbox": "Oli gearbox",
        "oli kompresor bocor": "Kompresor",
        "oil seal bocor": "Oil seal",
        "pompa air macet": "Pompa air",
        "suhu trafo tinggi": "Trafo",
        "ban depan kiri kempes": "Ban depan kiri",
        "mesin mati": None,
    },
    "German": {
        "Luefterlager heiß": "Lüfterlager",
        "Zahnriemenwechsel": "Zahnriemen",
        "Zahnradpumpe undicht": "Zahnradpumpe",
        "Ölfilter verstopft": "Ölfilter",
        "Getriebeöl gewechselt": "Getriebeöl",
        "Schütz im Schaltschrank ersetzt": "Schütz Schaltschrank",
        "Kurvenscheibenfeder gebrochen": "Kurvenscheibenfeder",
        "Anlage steht": None,
    },
    "Spanish": {
        "Cambio de rodamientos del motor": "Rodamiento de motor",
        "fuga de aceite en el reductor": "Reductor",
        "mangueras hidraulicas rotas": "Manguera hidráulica",
        "bomba de tornillo no arranca": "Bomba de tornillo",
        "cambio de turno": None,
    },
    "Portuguese": {
        "Troca da correia do ventilador": "Correia de ventilador",
        "vazamento de oleo no redutor": "Redutor",
        "mancais com ruído": "Mancal",
        "Pneu traseiro direito furado": "Pneu traseiro direito",
        "Máquina parada": None,
    },
}


@pytest.mark.parametrize("language", PARTS)
def test_the_part_at_fault(language):
    assert told(PARTS[language]) == PARTS[language]


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        (
            "Hydraulic hose",
            ["hydraulic hose burst", "HYD. HOSES BLOWN", "hydralic hose leak", "hydraulic hsoe u/s"],
        ),
        ("Bearing", ["bearing noisy", "brg failed", "bearng hot", "replace bearrings", "ganti laher"]),
        ("O-ring", ["o-ring blown", "replace 'O' ring", "O/RING leaking", "2 x orings"]),
        ("Drive belt", ["drive belt torn", "drive belt worn", "replace belt"]),
    ],
)
def test_spellings_of_one_part_share_a_name(name, spellings):
    assert set(told(spellings).values()) == {name}


def test_a_real_word_is_no_typing_error():
    assert told(["copper cable cut", "replace pie warmer", "pipe leak"]) == {
        "copper cable cut": "Cable",
        "replace pie warmer": "Warmer",
        "pipe leak": "Pipe",
    }


def test_english_words_in_the_order_of_another_language():
    texts = ["replace valve pump", "shaft fan bent", "coupling motor worn", "chain conveyor broken"]
    assert list(told(texts).values()) == ["Valve pump", "Shaft fan", "Coupling motor", "Chain conveyor"]


def test_qualifiers_tell_parts_apart():
    texts = ["boom cylinder leak", "bucket hydraulic cylinder leak", "cylinder leak", "leak on cyl"]
    reading = read(texts)
    assert reading.orders["component"].to_list() == [
        "Boom cylinder",
        "Bucket cylinder",
        "Cylinder",
        "Cylinder",
    ]
    assert many(reading) == {"Cylinder"}


def test_a_motors_bearing_is_not_the_machines():
    assert list(told(["motor bearing noisy", "bearing noisy"]).values()) == ["Motor bearing", "Bearing"]


def test_sides_count_only_where_most_orders_say_them():
    sided = ["LH turbo failed", "right hand turbo failed"]
    assert list(told(sided).values()) == ["Left turbo", "Right turbo"]
    assert not many(read(sided))
    seldom_sided = read(sided + ["turbo failed"] * 4)
    assert set(seldom_sided.orders["component"]) == many(seldom_sided) == {"Turbo"}


def test_found_names_that_stand_for_many():
    several = [
        "tyre flat",
        "boom hose burst",
        "left track roller seized",
        "engine overheating",
        "coolant leak",
    ]
    single = ["left front wheel bent", "door latch broken", "idler 4 seized", "gearbox noisy"]
    assert many(read(several + single)) == {"Tyre", "Boom hose", "Left track roller", "Engine", "Coolant"}


def test_rare_kinds_of_a_small_part_are_counted_together():
    texts = ["track bolt loose"] * 3 + ["seat bolt loose", "door bolt loose", "ladder bolt loose"]
    assert read(texts).orders["component"].to_list() == ["Track bolt"] * 3 + ["Bolt"] * 3


def test_an_asset_is_no_part_of_itself():
    texts = ["Pump 4 tripped", "pump bearing noisy", "motor bearing noisy", "pump leaking"]
    reading = read(texts, {"asset": ["Pump 4", "Pump 4", "Pump 4", "Pump station 1"]})
    assert reading.orders["component"].to_list() == [None, "Bearing", "Motor bearing", "Pump"]
    assert not many(reading)


def test_a_plants_own_words_are_learnt_and_its_remarks_are_not():
    faults = ["Zorbler cracked", "replace zorblers", "crack in zorbler"]
    kinds = ["quenching pump leak", "quenching pump noisy", "replace quenching pump", "fuel pump leak"]
    remarks = ["dodgy belt", "dodgy chain", "dodgy valve", "gearbox went kerflooey", "motor kerflooey"]
    reading = read(faults + kinds + remarks)
    expected = (
        ["Zorbler"] * 3 + ["Quenching pump"] * 3 + ["Fuel pump", "Belt", "Chain", "Valve", "Gearbox", "Motor"]
    )
    assert reading.orders["component"].to_list() == expected
    assert reading.orders["component_source"].to_list()[:4] == ["learnt"] * 3 + ["text"]


def test_words_that_name_no_part_are_not_learnt():
    assert read(["Zorbler tripped"] * 3, {"asset": ["Zorbler 3"] * 3}).parts.is_empty()
    assert read(["Lorem ipsum"] * 9).parts.is_empty()
    assert read([None] * 9, {"cause": ["Squirrels", "Sabotage", "Wear"] * 3}).parts.is_empty()
    among_parts = read([None] * 9, {"cause": ["MMB", "CPU", "Power supply"] * 3})
    assert among_parts.parts["component"].to_list() == ["CPU", "MMB", "Power supply"]


def test_routine_rounds_teach_no_words():
    texts = ["Check lobby", "Check lobby", "Check lobby", "Belt torn"]
    assert read(texts, {"is_failure": [False] * 3 + [True]}).parts["component"].to_list() == ["Belt"]


@pytest.mark.parametrize(
    ("parts", "patterns"),
    [
        (["Roulement", "Courroie", "Vérin"], ["{} cassé", "Remplacement du {}", "Fuite {}"]),
        (["Ložisko", "Řemen", "Těsnění"], ["{} vadné", "{} prasklé", "{} hlučí"]),
        (["Laakeri", "Hihna", "Tiiviste"], ["Vika {}", "Vika {} rikki", "Vika {} kulunut"]),
        (["Подшипник", "Ремень", "Муфта"], ["{} изношен", "{} сломан", "{} шумит"]),
    ],
)
def test_parts_in_a_language_that_is_not_listed(parts, patterns):
    expected = {pattern.format(part): part for part in parts for pattern in patterns}
    assert told(expected) == expected


WORK = {
    "c/o bearing": ("replacement", True),
    "bearing needs replacing": ("replacement", True),
    "pump leaking, fitted new seal": ("replacement", True),
    "bearing sudah diganti": ("replacement", True),
    "Lager getauscht und geprüft": ("replacement", True),
    "se cambió el rodamiento": ("replacement", True),
    "rewind motor": ("overhaul", True),
    "inspect belt and replace if worn": ("replacement", False),
    "motor tripped, changed settings": ("adjustment", False),
    "motor tripped, replaced the doohickey": ("replacement", False),
    "replacement seal ordered": ("replacement", False),
    "bearing checked, not replaced": ("check", False),
    "bearing belum diganti": (None, False),
    "refit guard": ("repair", False),
    "weld cracked frame": ("repair", False),
    "retension chain": ("adjustment", False),
    "topped up gearbox oil": ("top_up", False),
    "clean filter": ("service", False),
    "shift change": (None, False),
    "belt torn": (None, False),
}


def test_what_was_done():
    assert dict(zip(WORK, read(WORK).orders.select("action", "renews").rows(), strict=True)) == WORK


def test_a_stated_component_is_renewed_only_as_a_whole():
    cases = [
        ("Bucket", "change out bucket", True),
        ("Bucket", "replace bucket tooth", False),
        ("Gearbox", "change gearbox oil", False),
        ("Brakes", "replace pads", True),
        ("Seal", "replaced pump", True),
        ("Seal", "replaced", True),
        ("comp1", "replace bearing", True),
    ]
    components, texts, renews = zip(*cases, strict=True)
    assert read(texts, {"component": components}).orders["renews"].to_list() == list(renews)


def test_failure_modes():
    modes = {
        "pump tripped, seal leaking": "leak",
        "handrail bent, hit by loader": "impact damage",
        "blown hose": "burst",
        "blown fuse": "burnt",
        "flat tyre": "puncture",
        "flat battery": "low output",
        "horn doesn't work": "not working",
        "engine won't start": "fails to start",
        "check frame for cracks": None,
        "no leaks found": None,
        "low oil pressure": "low pressure",
        "suhu bearing tinggi": "overheating",
        "speed high": None,
        "sensor fault": None,
        "rantai sudah aus": "worn",
    }
    assert told(modes, "failure_mode") == modes


def test_a_column_of_failure_modes_wins():
    columns = {"failure_mode": ["Bocor", "FM-07", "Other", None], "is_failure": [True, True, True, False]}
    assert read(["belt worn"] * 4, columns).orders["failure_mode"].to_list() == [
        "leak",
        "FM-07",
        "worn",
        None,
    ]


def test_where_the_component_comes_from():
    texts = ["hose burst", "hose burst", "pump stopped", "belt torn", "stopped"]
    columns = {
        "component": ["Seal", None, None, None, None],
        "cause": [None, None, "Memory Dimm", "Wear", "Other"],
    }
    keywords = {"Hydraulics": ["hose"]}
    assert read(texts, columns, keywords=keywords).orders.select("component", "component_source").rows() == [
        ("Seal", "column"),
        ("Hydraulics", "keyword"),
        ("Memory DIMM", "cause"),
        ("Belt", "text"),
        (None, None),
    ]
    stated_only = read(texts, columns, keywords=keywords, find_parts=False)
    assert stated_only.orders["component"].to_list() == ["Seal", "Hydraulics", None, None, None]


def test_keywords():
    keywords = {"Hose": ["hose"], "Pump": ["oil pump"], "Bearing": ["*lager"], "C++": ["c++ (x"]}
    texts = {
        "2 HOSES": "Hose",
        "oil-pump hose": "Hose",
        "OIL PUMP": "Pump",
        "Lüfterlager": "Bearing",
        "chosen": None,
    }
    assert by_keywords(pl.Series(list(texts)), keywords).to_list() == list(texts.values())


def test_found_parts_take_the_users_spelling():
    given = ["MECHANICAL SEAL", "Grommel", "Cylinder", "Bearings"]
    texts = {
        "seal leak": "MECHANICAL SEAL",
        "grommel": "Grommel",
        "motor brg noisy": "Bearings",
        "boom cylinder leak": "Boom cylinder",
        "bucket cylinder leak": "Bucket cylinder",
    }
    assert told(texts, given_names=given) == texts


def test_names_stay_as_the_log_grows():
    january = ["tire flat", "oetiker clamp loose", "LH turbo failed", "turbo failed", "replace zorbler"]
    february = ["tyre worn"] * 5 + ["oetiker clamp broken"] * 5 + ["LH turbo leak"] * 9 + ["pump zorbler"] * 9
    first = read(january)
    assert first.orders["component"].to_list() == ["Tire", "Clamp", "Turbo", "Turbo", "Zorbler"]
    assert read(january + february).orders["component"].to_list()[:3] == [
        "Tyre",
        "Oetiker clamp",
        "Left turbo",
    ]
    later = read(january + february, earlier=first.names, given_names=["Turbo"]).orders["component"].to_list()
    assert later[:6] == [*first.orders["component"], "Tire"]


def test_names_that_are_not_one_part():
    catch_alls = [
        "Other",
        "GENERAL",
        "Lain-lain",
        "99 - Misc.",
        "Sonstiges",
        "Otros",
        "Não informado",
        "Other electrical",
        "Other equipment",
    ]
    several = ["Tyres", "Ban", "Hydraulic hose", "Lights", "Lampu", "Electrical", "Hydraulics"]
    single = ["General service pump", "Gearbox", "Valve", "Kabel", "Suction hose", "Tyre 3", "comp1"]
    single += [
        "Part",
        "Part 1",
        "Component A",
        "Unit",
        "Machine",
        "Komponen",
        "Bauteil",
        "Steering",
        "Control",
    ]
    names = pl.Series(catch_alls + several + single)
    described = describe_names(names)
    assert names.filter(described["catch_all"]).to_list() == catch_alls
    assert names.filter(described["many"]).to_list() == several


def test_fault_or_routine():
    texts = {
        "Pump leaking": "fault",
        "repair boom": "fault",
        "ganti seal bocor": "fault",
        "Corrective maintenance": "fault",
        "Weekly inspection": "routine",
        "500 h service": "routine",
        "inspect for cracks": "routine",
        "Perawatan rutin": "routine",
        "replace belt": None,
        None: None,
    }
    assert fault_or_routine(pl.Series(list(texts))).to_list() == list(texts.values())


def test_logs_without_words():
    assert read_orders(pl.DataFrame(schema={"description": pl.String})).orders.is_empty()
    assert set(told([None, "", " . ", "4711", "轴承损坏", "٣", "²", "\u0301", "#", "x" * 5000]).values()) == {
        None
    }


def test_any_jumble_of_words_is_read_the_same_in_any_order():
    """Also that every component is described, and that a second reading changes nothing."""
    chance = random.Random(15)
    words = " ".join(text for texts in (*PARTS.values(), WORK) for text in texts).split()
    texts = [" ".join(chance.choices(words, k=chance.randint(1, 7))) for _ in range(600)]
    assets = chance.choices(["Pump 1", "Motor 2", "X-3"], k=len(texts))
    forwards = read(texts, {"asset": assets})
    backwards = read(texts[::-1], {"asset": assets[::-1]})
    assert forwards.orders.equals(backwards.orders.reverse())
    assert set(forwards.parts["component"]) == set(forwards.orders["component"].drop_nulls())
    again = read(texts, {"asset": assets}, earlier=forwards.names).orders["component"]
    named = forwards.orders["component"].is_not_null()
    assert again.filter(named).equals(forwards.orders["component"].filter(named))


def test_the_manuals_examples():
    page = (ROOT / "docs" / "parts.md").read_text(encoding="utf-8")
    first, rules = (
        [[cell.strip() or None for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
        for table in re.findall(r"(?m)(?:^\|.*\n)+", page)[:2]
    )
    for text, *expected in first:
        assert list(read([text]).orders.select("component", "action", "failure_mode").row(0)) == expected
    expected = {text: component for _, text, component in rules if component != "None"}
    assert told(expected) == expected
