"""The same two failures under the headers of many systems and languages."""

import pytest

FAILURES = ("asset", "started_at", "downtime_hours")
BOTH = [("P1", "2025-03-14T08:00:00", 1.5), ("P2", "2025-03-20T23:00:00", 2)]

LAYOUTS = {
    "indonesian": """
        No;Tgl Kerusakan;Jam Mulai;Jam Selesai;Kode Mesin;Uraian Kerusakan;Teknisi
        1;14/03/2025;08.00;09.30;P1;macet;Budi
        2;20/03/2025;23.00;01.00;P2;bocor;Sari""",
    "german": """
        Meldung;Techn. Platz;Störungsbeginn;Störungsbeginn (Uhrzeit);Störungsende;Störungsende (Uhrzeit);Ausfalldauer;Einheit
        11;P1;14.03.2025;08:00:00;14.03.2025;09:30:00;1,50;H
        12;P2;20.03.2025;23:00:00;21.03.2025;01:00:00;120;MIN""",
    "spanish": """
        Nº OT,Equipo,Tipo de mantenimiento,Estado,Fecha de inicio,Hora de inicio,Fecha de fin,Hora de fin
        11,P1,Correctivo,Cerrada,14/03/2025,8:00 a. m.,14/03/2025,9:30 a. m.
        12,P1,Preventivo,Cerrada,15/03/2025,8:00 a. m.,15/03/2025,9:30 a. m.
        13,P1,Correctivo,Anulada,16/03/2025,8:00 a. m.,,
        14,P2,Correctivo,Cerrada,20/03/2025,11:00 p. m.,21/03/2025,1:00 a. m.""",
    "portuguese": """
        Nota;Local de instalação;Início avaria;Hora início avaria;Fim da avaria;Hora fim avaria;Duração da parada;Parada
        11;P1;14/03/2025;08:00;14/03/2025;09:30;90;X
        12;P1;15/03/2025;08:00;15/03/2025;09:30;90;
        13;P2;20/03/2025;23:00;21/03/2025;01:00;120;X""",
    "sap field names": """
        QMNUM,QMART,EQUNR,AUSVN,AUZTV,AUSBS,AUZTB,MSAUS
        11,M2,P1,20250314,080000,20250314,093000,X
        12,M2,P2,20250320,230000,20250321,010000,X""",
    "maximo attributes": """
        WONUM,ASSETNUM,LOCATION,WORKTYPE,STATUS,REPORTDATE,ACTSTART,ACTFINISH,ACTLABHRS,PARENT,ISTASK
        11,P1,L1,CM,CLOSE,2025-03-14 08:00,2025-03-14 08:30,2025-03-14 09:30,7,,0
        12,P1,L1,CM,CLOSE,2025-03-16 08:00,2025-03-16 08:30,2025-03-16 09:30,7,11,1
        13,,P2,EM,COMP,2025-03-20 23:00,2025-03-20 23:30,2025-03-21 01:00,7,,0""",
    "erpnext repairs": """
        ID,Asset,Asset Name,Failure Date,Completion Date,Repair Status,Downtime,Error Description
        ACC-ASR-1,P1,Pump,14-03-2025 08:00:00,14-03-2025 09:30:00,Completed,1.5 Hrs,Noise
        ACC-ASR-2,P1,Pump,15-03-2025 08:00:00,,Cancelled,,Noise
        ACC-ASR-3,P2,Pump,20-03-2025 23:00:00,21-03-2025 01:00:00,Completed,2 Hrs,Leak""",
    "erpnext downtime": """
        ID,Workstation / Machine,From Time,To Time,Downtime,Stop Reason
        DT-1,P1,2025-03-14 08:00:00,2025-03-14 09:30:00,90,Jam
        DT-2,P2,2025-03-20 23:00:00,2025-03-21 01:00:00,120,Jam""",
    "stop before start": """
        Date,Machine No.,Stop Time,Start Time
        2025-03-14,P1,08:00,09:30
        2025-03-20,P2,23:00,01:00
        2025-03-14,P1,08:10,09:20
        2025-03-14,P1,08:20,09:10""",
    "stop after start": """
        Date,Machine No.,Start Time,Stop Time
        2025-03-14,P1,08:00,09:30
        2025-03-20,P2,23:00,01:00""",
    "a duration that looks like a time": """
        Date,Time,Equipment ID,Down time,Labour hours
        2025-03-14,08:00,P1,1:30,12
        2025-03-20,23:00,P2,2:00,12""",
    "down and up": """
        Tag,Time down,Time up
        P1,2025-03-14 08:00,2025-03-14 09:30
        P2,2025-03-20 23:00,2025-03-21 01:00""",
    "on and off": """
        turbine_num,time_on,time_off
        P1,2025-03-14 08:00,2025-03-14 09:30
        P2,2025-03-20 23:00,2025-03-21 01:00""",
    "groups over names": """
        Machine,Start,,End,
        ,Date,Time,Date,Time
        P1,2025-03-14,08:00,2025-03-14,09:30
        P2,2025-03-20,23:00,2025-03-21,01:00""",
    "names over units": """
        Machine,Failure date,Downtime
        ,,min
        P1,2025-03-14 08:00,90
        P2,2025-03-20 23:00,120""",
    "closed long after": """
        Machine,Reported,Closed,Downtime (h)
        P1,2025-03-14 08:00,2025-03-29 17:00,1.5
        P2,2025-03-20 23:00,2025-03-29 17:00,2""",
    "types and statuses under unknown headers": """
        machine,start,end,Klasse,Phase
        P1,2025-03-14 08:00,2025-03-14 09:30,Corrective,Closed
        P1,2025-03-15 08:00,2025-03-15 09:30,Preventive,Closed
        P1,2025-03-16 08:00,2025-03-16 09:30,Corrective,Cancelled
        P2,2025-03-20 23:00,2025-03-21 01:00,Corrective,Closed""",
    "numeric day, month and year": """
        Year,Month,Day,Start,End,Asset
        2025,3,14,8:00,9:30,P1
        25,03,20,23:00,1:00,P2""",
    "details above and totals below": """
        Machine:,all,Date:,March
        Printed,2025-04-01 10:00,by,planner

        Asset,Start,End,Cost
        P1,2025-03-14 08:00,2025-03-14 09:30,10
        Page 1 of 2
        Asset,Start,End,Cost
        P2,2025-03-20 23:00,2025-03-21 01:00,20
        Grand total,,,30""",
    "totals with their label on the right": """
        Downtime (min),Notes,Asset,Start
        90,,P1,2025-03-14 08:00
        90,checked,P1,
        120,,P2,2025-03-20 23:00
        210,,,TOTAL""",
    "times under headers cut short": """
        Equipment,Notif.date,Notif. time,Malfunct. start,MStTm,Malfunct.end,MEnTm
        P1,15.03.2025,09:00:00,14.03.2025,08:00:00,14.03.2025,09:30:00
        P2,21.03.2025,09:00:00,20.03.2025,23:00:00,21.03.2025,01:00:00""",
    "paperwork dates beside the downtime": """
        Assets,Category,Created,Completed,Downtime
        P1,Damage,2025-03-14 08:00,2025-03-20 16:00,1h 30m
        P1,Preventative,2025-03-15 08:00,2025-03-20 16:00,0h 0m
        P2,Breakdown,2025-03-20 23:00,2025-03-28 16:00,2h 0m""",
    "both times in one cell": """
        Tgl;Mesin;Waktu
        14 Mar 2025;P1;08.00 - 09.30
        20 Mar 2025;P2;23.00 s/d 01.00""",
    "an amended document": """
        ID,Docstatus,Asset,Failure Date,Completion Date
        R-1,2,P1,2025-03-13 08:00,2025-03-13 09:30
        R-1-1,1,P1,2025-03-14 08:00,2025-03-14 09:30
        R-2,1,P2,2025-03-20 23:00,2025-03-21 01:00""",
    "one name for two machines": """
        Asset,Asset ID,Start,End,Breakdown
        Pump,P1,2025-03-14 08:00,2025-03-14 09:30,✓
        Pump,P1,2025-03-15 08:00,2025-03-15 09:30,
        Pump,P2,2025-03-20 23:00,2025-03-21 01:00,√""",
    "a line for each spare": """
        WO No,Start,End,Equipment,Part,Qty
        W1,2025-03-14 08:00,2025-03-14 09:30,P1,Seal,1
        W1,2025-03-14 08:00,2025-03-14 09:30,P1,Oil,2
        W2,2025-03-20 23:00,2025-03-21 01:00,P2,Belt,1""",
    "blocks with different headers": """
        Asset,Start,End
        P1,2025-03-14 08:00,2025-03-14 09:30

        Fecha,Duración (min),Equipo
        20/03/2025 23:00,120,P2""",
}


# In these, several rows make one failure, which only the history shows.
JOINED_LATER = ("maximo attributes", "stop before start", "a line for each spare")


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name not in JOINED_LATER])
@pytest.mark.slow
def test_recognition(reader, layout):
    read = reader.load(LAYOUTS[layout])
    assert read.failures(*FAILURES) == BOTH
    assert read.set_aside == []


@pytest.mark.parametrize("layout", JOINED_LATER)
@pytest.mark.slow
def test_recognition_of_rows_that_the_history_joins(plant, layout):
    plant.load(LAYOUTS[layout])
    assert plant.rows("select asset, failed_at, ttr_hours from failures order by failed_at") == BOTH
    assert plant.one("select count(*) from set_aside") == 0


def test_odoos_duration_is_not_downtime(reader):
    read = reader.load("""
        Subjects,Equipment,Request Date,Scheduled Date,Close Date,Duration,Maintenance Type,Stage
        Noise,P1,2025-03-14,2025-03-15 08:00:00,2025-03-18,4,Corrective,Repaired
        Oil,P1,2025-03-16,2025-04-15 08:00:00,,1,Preventive,New Request""")
    assert read.failures(*FAILURES) == [("P1", "2025-03-14T00:00:00", None)]


def test_planned_dates_give_no_downtime(reader):
    read = reader.load("""
        Equipment,Bas. start date,Basic fin. date,Actual start,Actual Finish
        P1,2025-03-13 07:00,2025-03-19 16:00,2025-03-14 08:00,2025-03-14 09:30
        P2,2025-03-20 07:00,2025-03-29 16:00,,2025-03-21 09:30""")
    assert read.failures(*FAILURES) == [BOTH[0], ("P2", "2025-03-20T07:00:00", None)]


def test_parts_of_a_cost_add_up_and_planned_costs_do_not(reader):
    log = "ASSETNUM,REPORTDATE,ACTLABCOST,ACTMATCOST,Planned cost\nP1,2025-03-14,10.5,20,999\nP2,2025-03-15,,7,999"
    assert reader.load(log).failures("cost") == [30.5, 7]


def test_settings_override_recognition(reader):
    reader.settings("""
        [[sources]]
        duration_unit = "minutes"
        columns = { asset = "room", started_at = ["Created On", "Clock"], description = "Text #2", kind = "" }

        [[sources]]
        files = "LOG.*"
        columns = { downtime_hours = "Lost" }

        [[sources]]
        files = "other*"
        columns = { cost = "Not in this file" }""")
    read = reader.load("""
        Equipment,Room,Start,Created On,Clock,Lost,Text,Text,Type
        E9,P1,2020-01-01,2025-03-14,08:00,90,a,b,ZZ
        E9,P2,2020-01-01,2025-03-20,23:00,120,c,d,ZZ""")
    assert read.failures(*FAILURES) == BOTH
    assert read.failures("description") == ["b", "d"]


def test_a_file_about_one_asset(reader):
    log = "Date,Problem,Downtime (h)\n2025-03-14 08:00,Jam,1.5"
    assert 'files = "Press 2 *.csv"\nasset = "Press 2"' in reader.refuses(log, "Press 2 2025-03.csv")
    reader.settings('[[sources]]\nasset = "P1"')
    assert reader.load(log).failures(*FAILURES) == BOTH[:1]


def test_class_mode_cause_and_meter(reader):
    read = reader.load("""
        Truck,Model,Date,Failure mode,Cause,Odometer (miles),Description
        T1,HD785,2025-03-14,Leak,Hose,"10,200",Oil on the ground
        T1,HD785,2025-04-14,Worn,Tyre,0,Slides in the wet
        T2,HD465,2025-04-15,,,n.k.,Will not start""")
    assert read.failures("class", "failure_mode", "cause", "meter", "meter_unit", "description") == [
        ("HD785", "Leak", "Hose", 10_200, "miles", "Oil on the ground"),
        ("HD785", "Worn", "Tyre", None, None, "Slides in the wet"),
        ("HD465", None, None, None, None, "Will not start"),
    ]
    assert read.findings == [(4, "unreadable_meter")]


def test_hours_of_a_shift_are_no_meter_and_a_changing_model_no_class(reader):
    rows = "".join(
        f"P1,2025-03-{13 + day},{hours},{'AB'[day % 2]}\n" for day, hours in enumerate([8, 5, 7, 3, 8, 2])
    )
    assert (
        "Not used: Operating hours, Model."
        in reader.load("Asset,Failure date,Operating hours,Model\n" + rows).told
    )


def test_each_load_says_how_it_read_the_file(reader):
    told = reader.load(
        "Equipment,Order Type,Bas. start date,Planner\nP1,PM01,2025-03-14,X\nP1,PM02,2025-03-15,X"
    ).told
    assert 'Columns: asset = "Equipment", kind = "Order Type", started_at = "Bas. start date".' in told
    assert "Not used: Planner." in told
    assert "Types: PM01 = failure (1), PM02 = service (1)." in told


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("colour,size\nred,1\nblue,2", "Its widest row reads: colour | size"),
        ("Dear planner,\nthe export follows.", "not recognised as a log"),
        ("asset,start,end\n", "a header but no rows"),
        (
            "asset,type,status,cost,when it was\nP1,CM,closed,1,2025-03-14",
            "no column is recognised as the date",
        ),
        ("thing,start,end,type,cost\nP1,2025-03-14,2025-03-14,CM,1", "no column is recognised as the asset"),
        ("asset,start\nP1,week 11\nP2,week 12", '"week 11" is not a date'),
        ("asset,start,Downtime\nP1,2025-03-14,90", 'the column "Downtime" does not say in what unit "90" is'),
        ("asset,start,cost\nP1,2025-03-14,1.250", "decimal_mark"),
        ("Date,Machine,,Date,Machine\n2025-03-14,A,,2025-03-15,B", "tables side by side"),
        (
            "asset,start,Status\nP1,2025-03-14,Standby\nP1,2025-03-15,Down",
            "unknown types: Down (1), Standby (1)",
        ),
        ("asset,start\nP1,2025-03-14\n,2025-03-15\n,2025-03-16", "2 of its 3 rows could not be used"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(reader, log, cause):
    message = reader.refuses(log)
    assert "log.csv: " in message
    assert cause in message


def test_a_named_column_that_the_file_lacks(reader):
    reader.settings('[[sources]]\ncolumns = { cost = "Kost" }')
    assert 'the column "Kost", which this file lacks; the nearest is "Cost"' in reader.refuses(
        "asset,start,Cost\nP1,2025-03-14,1"
    )


def test_any_cost_that_was_spent_is_a_part(reader):
    log = "asset,start,Custo M.O.,Invoice Cost,Cost center,Est. cost,Cost (Rp 000)\nP1,2025-03-14,10,5,4711,99,99"
    assert reader.load(log).failures("cost") == [15]


@pytest.mark.slow
def test_a_name_in_several_lines_is_pointed_out_and_can_be_joined(plant, reader):
    log = "Line,Machine,Date\nL1,Filler,2025-03-14\nL2,Filler,2025-03-14\nL1,Pump 7,2025-03-14\nL2,Pump 7,2025-03-15"
    plant.load(log)
    assert 'set columns = { asset = ["Line", "Machine"] }' in plant.one("select message from findings")
    reader.settings('[[sources]]\ncolumns = { asset = ["Line", "Machine"] }')
    assert reader.load(log).failures("asset")[:2] == ["L1 Filler", "L2 Filler"]
