"""The trade's other names for our columns and values. Case, spaces and punctuation do not matter.

A name belongs here only if it can mean nothing else: "Net ppm" is not `ppm`, and "Unit" is not always an area.
"""

_TAG = (
    "LDAR ID", "LDAR tag", "LDAR tag number", "Tag ID", "Tag no", "Tag number", "Tag num", "Component", "Component ID",
    "Component tag", "Component number", "Comp ID",
)  # fmt: skip

# For a column of this name, in every kind of file.
HEADERS: dict[str, tuple[str, ...]] = {
    "tag": _TAG,
    "time": (
        "Date", "Date/time", "Date and time", "Timestamp", "Inspection", "Monitored", "Monitoring date",
        "Monitoring time", "Inspected", "Local time", "Time of day",
    ),
    "instrument": ("Instrument ID", "Instrument no", "Analyzer", "Analyzer ID", "Camera", "Camera ID"),
    "technician": ("Tech", "Tech ID", "Technician ID", "Technician name", "Inspector", "Monitored by"),
    "note": ("Notes", "Comment", "Comments", "Remarks"),
    "area": ("Process area", "Plant area", "Process unit", "Area name"),
    "stream": ("Stream ID", "Stream name", "Process stream"),
    "compound": ("Chemical", "Constituent", "Species", "Analyte"),
    "effective": ("Effective from",),
    "method": ("Monitoring method", "Inspection method", "Test method"),
    "work_order": ("WO", "WO no", "WO number", "Work order no", "Work order number"),
    "timezone": ("TZ",),
}  # fmt: skip

# For one kind of file.
KIND_HEADERS: dict[str, dict[str, tuple[str, ...]]] = {
    "readings": {
        "time": ("Reading date", "Reading time"),
        "ppm": (
            "Reading", "ppmv", "Concentration", "Conc", "Screening value", "Max reading", "Raw reading", "Gross ppm",
        ),
        "background": ("Bkgd", "Bkg", "Bkgnd", "BG", "Background reading"),
        "result": ("Pass/fail", "Inspection result"),
    },
    "components": {
        "type": ("Component type", "Comp type", "Equipment type", "Component class", "Class", "Subtype"),
        "service": ("Service type", "Chemical state", "Phase", "Svc"),
        "stream": ("Component stream",),
        "access": ("Accessibility", "DTM/UTM"),
        "parent": ("Parent tag", "Parent ID"),
        "sap_id": ("SAP", "SAP no", "SAP number", "SAP equipment number"),
        "location": ("Location description",),
        "drawing": ("P&ID", "Drawing no", "Drawing number", "Dwg"),
        "sequence": ("Route sequence", "FIT route sequence", "Route order", "Route seq", "Walking order", "Seq"),
        "in_service": ("Installed", "Date added"),
        "out_of_service": ("Removed", "Retired"),
    },
    "streams": {
        "compound": ("Component", "Components", "Component name"),
        "weight_percent": ("wt%", "Weight %", "Mass %", "wt pct"),
        "mole_percent": ("mol%", "Mole %", "mol pct"),
    },
    "compounds": {"cas": ("CAS no", "CAS number"), "molecular_weight": ("MW", "Mol wt")},
    "instruments": {"kind": ("Type", "Instrument type"), "make_model": ("Model", "Make and model")},
    "calibrations": {"kind": ("Cal type", "Calibration type", "Check type")},
    "camera-checks": {"technician": ("Operator", "Camera operator")},
    "surveys": {
        "time": ("Survey", "Start"),
        "method": ("Survey type", "Survey method", "Inspection type"),
        "skipped": ("Skipped tags",),
        "video": ("Video ID", "Video file"),
    },
    "other-sources": {"source": ("Emission source", "Source name")},
    "repairs": {
        "time": ("Repair date", "Repair time", "Attempt date", "Attempt time", "Date of repair", "Date repaired"),
        "retest_ppm": ("Post repair reading",),
        "action": ("Repair method", "Repair action", "Action taken"),
        "by": ("Repaired by", "Mechanic", "Technician"),
    },
    "delays": {"start": ("Delay start", "DOR date"), "reason": ("Delay reason", "DOR reason")},
}  # fmt: skip

# For any column that offers this value.
VALUES: dict[str, tuple[str, ...]] = {
    "valve": (
        "Valves", "VLV", "Ball valve", "Gate valve", "Globe valve", "Control valve", "Check valve", "Needle valve",
        "Plug valve", "Butterfly valve",
    ),
    "pump": ("Pumps", "PMP", "Pump seal"),
    "compressor": ("Compressors", "Compressor seal", "CMP"),
    "agitator": ("Agitators", "AGT", "Mixer"),
    "relief_valve": (
        "PRV", "PSV", "PRD", "Relief", "Pressure relief valve", "Pressure relief device", "Pressure safety valve",
        "Safety valve",
    ),
    "connector": ("Connectors", "CONN", "Connection", "Threaded connector", "Screwed connector", "Union", "Fitting"),
    "flange": ("Flanges", "FLG"),
    "open_ended_line": ("OEL", "Open ended lines", "Open end"),
    "gas": ("GV", "G", "Gas/vapor", "Gas/vapour", "Vapor", "Vapour"),
    "light_liquid": ("LL", "Light liq", "Lt liquid", "Light oil"),
    "heavy_liquid": ("HL", "Heavy liq", "Hvy liquid", "Heavy oil"),
    "water_oil": ("Oil/water", "Water/light oil"),
    "m21": ("Method 21", "EPA Method 21", "EPA 21", "RM21", "Reference Method 21", "FID", "TVA"),
    "ogi": ("OGIC", "Optical gas imaging", "Camera", "IR camera", "OGI camera"),
    "soap": ("Soap test", "Soap bubble", "Soap solution", "Bubble test", "Snoop"),
    "avo": ("Audio visual olfactory", "Audible visual olfactory", "Visual", "Sensory"),
    "awp": ("Alternative work practice",),
    "leak": ("Fail", "Failed", "Leaking", "Leaker", "Leak found", "Leak detected"),
    "ok": ("Pass", "Passed", "No leak", "No leaks", "Not leaking", "No leak found", "No leak detected"),
    "normal": ("N", "NTM", "Normal to monitor", "Accessible"),
    "dtm": ("D", "Difficult", "Difficult to monitor"),
    "utm": ("U", "Unsafe", "Unsafe to monitor"),
    "rupture_disc": ("Rupture disk",),
    "attempt": ("Repair attempt", "First attempt"),
    "shutdown": ("Turnaround", "Process unit shutdown", "Unit shutdown"),
}  # fmt: skip
