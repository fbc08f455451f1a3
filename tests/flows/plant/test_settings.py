import pytest

from support import SUBSTATION_LOG

LOG = "asset,component,start\nPump,Seal,2025-03-14"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("name = Mill", "is not valid TOML: Invalid value (at line 1, column 8)"),
        ('langauge = "en"', '"langauge" is not a setting. Did you mean "language"?'),
        ("[policy]\ncost_ration = 3", '"policy.cost_ration" is not a setting. Did you mean "cost_ratio"?'),
        ("cost_ratio = 3", "It belongs under [policy]."),
        ('[policy]\nname = "Mill"', "It belongs at the top"),
        ("[policy]\ncost_ratio = -3", "policy.cost_ratio cannot be -3. It must be greater than 0."),
        ("[policy]\ncost_ratio = nan", "It must be a finite number"),
        ('[policy]\ncost_ratio = "5"', "It must be a valid number"),
        ("[policy]\nmin_confidence = 90", "It must be less than 1"),
        ("[analysis]\nworksheet = 1", "analysis.worksheet cannot be 1. It must be a valid boolean."),
        ('[[sources]]\ndecimal_mark = ";"', "The choices are: ., ,."),
        ("policy = 5", "policy cannot be 5"),
        ('language = "fr"', 'language cannot be "fr". The choices are: en, id.'),
        ('timezone = "Asia/Jakata"', 'Did you mean "Asia/Jakarta"?'),
        ('[sources]\nfiles = "*"', "double brackets"),
        (
            '[[sources]]\n[[sources]]\ndate_order = "dayfirst"',
            'sources[2].date_order cannot be "dayfirst". Did you mean "day-first"?',
        ),
        (
            '[[sources]]\ncolumns = { start_at = "A" }',
            '"sources[1].columns.start_at" is not a setting. Did you mean "started_at"?',
        ),
        ('[[sources]]\nkinds = { failure = ["A"], service = ["a"] }', 'lists "a" twice'),
        ('[[sources]]\nencoding = "zip"', "That is no encoding"),
        ("[analysis]\ndistributions = []", "at least 1 item"),
        ('[history]\nstarts = "2025-04"\nends = "2025-03"', "is after history.ends"),
        ('[history]\nends = "March"', '"YYYY-MM"'),
        ('[calendar]\nshifts = { mon = "6-14" }', 'Write a shift as "06:00-14:00"'),
        ('[calendar]\nholidays = ["soon"]', "calendar.holidays[1] cannot be"),
    ],
)
def test_a_bad_setting_is_named_with_its_fix(plant, text, told):
    plant.settings(text)
    message = plant.refused("run", SUBSTATION_LOG)
    assert "plant.toml" in message
    assert told in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.slow
def test_settings_as_notepad_saves_them(plant, encoding):
    plant.write("plant.toml", '[components]\r\n"Lüfter" = ["fan"]\r\n'.encode(encoding))
    plant.load("asset,start,text\nP1,2025-03-14,fan noisy")
    assert plant.one("select component from work_orders") == "Lüfter"


@pytest.mark.parametrize(
    ("register", "told"),
    [
        ("asset,failure_cost\nPump,-5", 'row 2: failure_cost is "-5". It must be a number above 0.'),
        ("asset,in_service\n\nPump,last year", 'row 3: in_service is "last year". It must be a date'),
        ("asset,renewed_by_repair\nPump,maybe", "It must be yes or no"),
        ("asset,objective\nPump,speed", "It must be cost, downtime or reliability"),
        ("asset,failure_cost\nPump,1,500", "row 2: there are more cells than columns"),
        ("asset,cost_ratio\nPump,3\npump ,4", "row 3: row 2 is about the same item"),
        ("asset,in_service,retired\nPump,2025-03-14,2020-01-01", "retired is not after in_service"),
        ("asset,in_service\nPump,03/04/2020", "date_order"),
        ("asset,method\nPump,guess", "It must be mle, rank-regression-x or rank-regression-y"),
        ("asset,distributions\nPump,weibull wiebull", "It must be one or more of weibull, lognormal"),
        ("colour,size\nred,1", "no row names its columns"),
    ],
)
def test_a_bad_register_is_named_with_its_row(plant, register, told):
    plant.write("items.csv", register)
    message = plant.refuses(LOG)
    assert "items.csv" in message
    assert told in message


@pytest.mark.slow
def test_a_register_is_read_as_tolerantly_as_a_log(plant):
    plant.settings('[[sources]]\nfiles = "items.*"\ndate_order = "day-first"')
    register = "Anlagenliste;;;\nMachine;Component;In Service;Failure cost (EUR);Cost ration\nPUMP;;04.03.2025;1.500,50;\nPomp;Seel;;;\n"
    plant.write("Items.CSV", register.encode("utf-16"))
    told = plant.load(LOG).err
    assert plant.one("select ttf_hours from failures") == 240
    assert 'the column "Cost ration" is not used. Did you mean "cost_ratio"?' in told
    assert 'row 4: the log has no asset "Pomp". Did you mean "Pump"?' in told
    assert 'row 4: the log has no component "Seel". Did you mean "Seal"?' in told
