"""Small files in each layout, written here from the layouts' descriptions. All hold the same curve."""

import struct
from pathlib import Path

import numpy as np

TIME = np.arange(41) / 10
SLIP = np.arange(41) / 8
LOAD = np.minimum(np.arange(41) * 0.5, 30 - np.arange(41) * 0.5)
ROWS = list(zip(TIME.tolist(), LOAD.tolist(), SLIP.tolist(), strict=True))


def _text(name, content, encoding="cp1252"):
    Path(name).write_bytes(content.encode(encoding))
    return Path(name)


def catman_binary():
    def counted(data):
        return struct.pack("<h", len(data)) + data

    # The slip is stored at half the rate, as scaled 16-bit values.
    channels = [("Zeit", "s", TIME, 100, 0), ("Kraft", "kN", LOAD, 100, 1), ("Weg", "mm", SLIP[::2], 200, 2)]
    head, data = counted(b"comment") + counted(b"") * 32 + struct.pack("<h5i", 3, 0, 0, 0, 0, 0), b""
    for number, (name, unit, values, milliseconds, precision) in enumerate(channels):
        extension = bytes(8) + struct.pack("<d", milliseconds) + bytes(124) + bytes([precision]) + bytes(7)
        head += (
            struct.pack("<hi", number, len(values))
            + counted(name.encode())
            + counted(unit.encode())
            + counted(b"")
        )
        head += struct.pack("<hhdi", 0, 8, 0, 148) + extension + bytes(5) + counted(b"") + bytes(4)
        scaled = struct.pack("<dd", 0, 5) + np.round(values / 5 * 32767).astype("<u2").tobytes()
        data += [values.astype("<f8").tobytes(), values.astype("<f4").tobytes(), scaled][precision]
    Path("c.bin").write_bytes(struct.pack("<hi", 5012, 6 + len(head)) + head + data)
    return Path("c.bin")


def catman_text():
    rows = "".join(f"{t}\t{load}\t{slip}\t-1000000\t\r\n" for t, load, slip in ROWS)
    return _text("c.asc", "Zeit  1 [s]\tKraft [kN]\tWeg [mm]\tWeg 2 [mm]\r\n" + rows.replace(".", ","))


def _zwick_sheets():
    curve = [
        ["Probe 7"] * 3,
        ["Prüfzeit", "Standardkraft", "Standardweg", "", "Fmax", 15000],
        ["s", "N", "mm"],
    ]
    curve += [[t, 1000 * load, slip] for t, load, slip in ROWS]
    curve[5] += ["", "stray", 3.0]
    results = [["", "Fmax", "dL"], ["", "N", "mm"], ["Probe 7", 99999.0, 1.0]]
    return {"Parameter": [["Prüfer", "QA"], ["Vorkraft", 5.0, "N"]], "Ergebnisse": results, "Probe 7": curve}


def zwick_xlsx():
    import openpyxl

    book = openpyxl.Workbook()
    for name, rows in _zwick_sheets().items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("z.XLSX")
    return Path("z.XLSX")


def zwick_xls():
    import xlwt

    book = xlwt.Workbook()
    for name, rows in _zwick_sheets().items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    book.save("z.xls")
    return Path("z.xls")


def instron_imperial():
    rows = "".join(f'"{t}","{slip / 25.4:.6f}","{load * 224.808943:,.2f}"\r\n' for t, load, slip in ROWS)
    return _text("i.csv", 'Specimen label,"A"\r\n\r\nTime,Extension,Load\r\n(s),(in),(lbf)\r\n' + rows)


def mts_with_set_points():
    rows = "".join(f"{t}\t{-load - 1}\t{-load}\t{-slip - 1}\t{-slip}\n" for t, load, slip in ROWS)
    names = "Zeit\tCh 1 Kraft Sollwert\tCh 1 Kraft\tCh 1 Displacement Command\tCh 1 Weg\ns\tkN\tkN\tmm\tmm\n"
    return _text(
        "m.dat",
        "MTS793|MPT|DEU|1|2|,|.|:|49|1|1|A\n\nDatenerfassung\t\t\tZeit:\t1,2\ts\n"
        + names
        + rows.replace(".", ","),
    )


def mts_testsuite():
    rows = "".join(f"{slip}\t{1000 * load}\t{t}\n" for t, load, slip in ROWS).replace(".", ",")
    return _text(
        "s.txt",
        "File Path: C:\\x\nTest Run: 1\n\n\n_Cruceta \t_Carga \tTiempo \nmm\tN\tseg\n" + rows,
        "utf-8-sig",
    )


def shimadzu():
    rows = "".join(f'"{t}","{load / 9.80665e-3}","{slip}"\n' for t, load, slip in ROWS)
    return _text("t.csv", '"1 _ 1"\n"時間","試験力","ストローク"\n"sec","kgf","mm"\n' + rows, "cp932")


def walter_bai():
    return _text(
        "w.csv",
        "C_1_Force[kN];C_1_Déplacement[mm];\n" + "".join(f"{load};{slip};\n" for _, load, slip in ROWS),
    )


def labview():
    segment = "Channels\t2\t\t\nSamples\t9\t9\t\nY_Unit_Label\tkN\tmm\t\nX0\t0\t0\t\nDelta_X\t0,1\t0,1\t\n***End_of_Header***\t\t\t\nX_Value\tLoad\tTravel\tComment\n"
    rows = [f"\t{load}\t{slip}\n".replace(".", ",") for _, load, slip in ROWS]
    return _text(
        "l.lvm",
        "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\t\n"
        + "".join([segment, *rows[:20], segment, *rows[20:]]),
    )


def tdms():
    from nptdms import ChannelObject, TdmsWriter

    channels = [
        ("Time", TIME + 3.8e9, {}),
        ("Force", LOAD, {"unit_string": "kN"}),
        ("LVDT", SLIP, {"unit_string": "mm"}),
    ]
    with TdmsWriter("n.tdms") as writer:
        writer.write_segment([ChannelObject("Test", *channel) for channel in channels])
    return Path("n.tdms")


def diadem():
    def channel(name, unit, more):
        return f"#BEGINCHANNELHEADER\n200,{name}\n202,{unit}\n211,C:\\Daten\\D.ASC\n220,41\n230,59\n231,44\n{more}\n#ENDCHANNELHEADER\n"

    _text("d.asc", "".join(f"{slip - 1};{load / 2}\n" for _, load, slip in ROWS).replace(".", ","))
    channels = (
        channel("Zeit", "s", "210,IMPLICIT\n241,0.1")
        + channel("Kraft", "kN", "223,2\n241,2")
        + channel("Weg", "mm", "223,1\n240,1")
    )
    return _text(
        "D.DAT", "DIAEXTENDED  {@:ENGLISH\n#BEGINGLOBALHEADER\n1,WINDOWS\n#ENDGLOBALHEADER\n" + channels
    )


BINARY = [catman_binary, zwick_xlsx, zwick_xls, tdms]
ALL = [
    *BINARY,
    catman_text,
    instron_imperial,
    mts_with_set_points,
    mts_testsuite,
    shimadzu,
    walter_bai,
    labview,
    diadem,
]
