"""Formats that can be recognised but not read, and what to give instead."""

import re
from collections.abc import Collection

_TABLES = "Export its numbers, F, M, maturity and weights at age as CSV tables."
_NO_AGES = "Give its r and K in the species-mix template, or its data to `advise spict`."
_BY_CONTENT = (
    (rb"^%PDF", "a PDF document", "Give the tables themselves."),
    (rb"^(7z\xbc\xaf|Rar!)|^.{257}ustar", "an archive other than zip", "Unpack it first."),
    (rb"^PK.{28}mimetypeapplication/vnd.oasis", "an OpenDocument file", "Save it as .xlsx."),
    (rb"^(\x89HDF|CDF[\x01\x02])", "an HDF or NetCDF file", _TABLES),
    (rb"^\s*<(!doctype )?html", "a web page", "Give the model's own file, such as model.RData."),
    (rb"^#\s*ASAP VERSION", "ASAP's input", "Give the .rdat file of its results."),
    (rb"structure\(list.*\b(Beaufort|BAM)\b", "the output of the Beaufort model (BAM)", _TABLES),
    (rb"MULTIFAN-CL", "a MULTIFAN-CL file", _TABLES),
    (rb"^;\s*Gadget|Gadget version", "a Gadget file", _TABLES),
    (rb"CASAL \(C\+\+|Casal2", "a CASAL file", _TABLES),
    (rb"^# Number of parameters =", "an ADMB parameter file", "Give the model's report."),
    (rb"^#V3\.\d\d", "a Stock Synthesis file other than its report", "Give Report.sso."),
)
_BY_NAME = (
    (r"\.gz$", "a damaged gzip file", "Pack or download it again."),
    (r"\.(ss|ss_new|ctl)$", "Stock Synthesis input", "Run the model, and give its Report.sso."),
    (r"\.sso$", "not a whole Stock Synthesis report", "Give Report.sso."),
    (r"\.rdat$", "R source text, but not ASAP's results", _TABLES),
    (r"\.rep$", "an ADMB report", f"For ASAP, give the .rdat file. Otherwise: {_TABLES}"),
    (r"\.(docx?|pptx?)$", "a document", "Give the tables themselves."),
)
_R_CLASSES = {
    "spictcls": ("a SPiCT fit", _NO_AGES),
    "FLBiol": ("an FLBiol", "Convert it with as(x, 'FLStock'), and add its F."),
    "FLBiols": ("FLBiols", "Convert each with as(x, 'FLStock'), and add its F."),
    "samset": ("a set of SAM refits", "Give the fit itself."),
    "samforecast": ("a SAM forecast", "Give the fit itself."),
    "msam": ("a multi-stock SAM fit", _TABLES),
    "sms": ("an SMS fit", _TABLES),
    "gadget.fit": ("a Gadget fit", _TABLES),
    "OM": ("an openMSE operating model", _TABLES),
}
_R_LISTS = {
    "derived_quants": ("r4ss's summary of a Stock Synthesis run", "Give Report.sso."),
    "pars_posterior": ("a JABBA fit", _NO_AGES),
}


def unread_format(name: str, content: bytes) -> str:
    """What the file is and what to do, to follow its name; or nothing, if it may be a table."""
    start = content[:600]
    is_table = re.search(r"\.(csv|tsv|xlsx?|xlsm)$", name.lower())
    for pattern, what, remedy in () if is_table else _BY_CONTENT:
        if re.search(pattern, start, re.IGNORECASE | re.DOTALL):
            return f"is {what}, which is not read. {remedy}"
    for ending, what, remedy in _BY_NAME:
        if re.search(ending, name.lower()):
            return f"is {what}, which is not read. {remedy}"
    return ""


def unread_r_object(classes: list[str], names: Collection[str]) -> str:
    known = [_R_CLASSES[name] for name in classes if name in _R_CLASSES]
    known += [said for name, said in _R_LISTS.items() if name in names]
    return next((f"holds {what}, which is not read. {remedy}" for what, remedy in known), "")
