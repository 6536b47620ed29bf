"""Workbooks written as raw XML, for what openpyxl would not write."""

import zipfile

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def inline(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def row(*cells):
    return f"<row>{''.join(cells)}</row>"


PAIR = row(inline("ann"), inline("oak"))


def raw_workbook(
    path,
    rows=PAIR,
    *,
    before_rows="",
    after_rows="",
    strings="",
    styles="",
    book="",
    prologue="",
    sheets=1,
    packing=zipfile.ZIP_DEFLATED,
):
    """Save a workbook with this XML in its parts. All its sheets are the same one."""
    titles = "".join(f'<sheet name="s{i}" sheetId="{i + 1}" r:id="a"/>' for i in range(sheets))
    parts = {
        "[Content_Types].xml": (
            f'<Types xmlns="{PACKAGE}/content-types">'
            f'<Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/>'
            f'<Override PartName="/xl/strings.xml" ContentType="{TYPES}.sharedStrings+xml"/>'
            "</Types>"
        ),
        "xl/_rels/workbook.xml.rels": (
            f'<Relationships xmlns="{PACKAGE}/relationships">'
            f'<Relationship Id="a" Type="{LINKS}/worksheet" Target="sheet.xml"/></Relationships>'
        ),
        "xl/workbook.xml": (
            f'<workbook {MAIN} xmlns:r="{LINKS}"><sheets>{titles}</sheets>{book}</workbook>'
        ),
        "xl/strings.xml": f"<sst {MAIN}>{strings}</sst>",
        "xl/styles.xml": f"<styleSheet {MAIN}>{styles}</styleSheet>",
        "xl/sheet.xml": (
            f"{prologue}<worksheet {MAIN}>{before_rows}<sheetData>{rows}</sheetData>"
            f"{after_rows}</worksheet>"
        ),
    }
    with zipfile.ZipFile(path, "w", packing) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path
