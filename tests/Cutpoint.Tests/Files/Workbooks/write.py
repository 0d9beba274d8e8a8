"""Writes the test workbooks. Needs LibreOffice, and openpyxl and XlsxWriter, neither of which calculates a formula."""
import datetime
import subprocess

import openpyxl
import xlsxwriter

ROWS = [("h", "b", "y", "days"), ("low", 0.2, 0, 40), ("high", 0.8, 1, 12), ("high", 0.7, 1, 3)]


def with_formulas():
    return [ROWS[0]] + [(h, b, f"=IF(D{row}<30,1,0)", days) for row, (h, b, _, days) in enumerate(ROWS[1:], 2)]


def by_openpyxl(name, rows, hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    book.save(name)


def by_xlsxwriter(name, rows):
    with xlsxwriter.Workbook(name) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


by_openpyxl("hidden-rows.xlsx", ROWS, hidden=[2, 4, 9])
by_openpyxl("formulas-empty.xlsx", with_formulas())
by_xlsxwriter("formulas-zero.xlsx", with_formulas())

dated = openpyxl.Workbook()
dated.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
dated.active.append(("h", "b", "y", "decided_at"))
dated.active.append(("low", 0.2, 0, datetime.date(2024, 1, 5)))
dated.save("from-1904.xlsx")
subprocess.run(["soffice", "--headless", "--convert-to", "xlsx", "--outdir", "libreoffice", "from-1904.xlsx"], check=True)
