"""An analysis as columns and as a chart."""

from datetime import date, timedelta

from common.charts import Chart, Series
from common.tables import Field
from common.words import by_title, powers_of_ten, projected
from emissions.delay.rates import BASIS_NAMES
from repairs.models import Analysis
from repairs.vocabulary import ANALYSIS_BASES, BASIS_WORDS

RESULT_FIELDS = (
    Field("basis", choices=ANALYSIS_BASES, wording=by_title(BASIS_WORDS)),
    Field("daily_lb", "Daily loss (lb)", "number"),
    Field("e_dor_lb", "Waiting (lb)", "number"),
    Field("e_shutdown_lb", "Shutdown (lb)", "number"),
    Field("allowed", kind="flag"),
    Field("latest_shutdown", kind="day", wording=projected),
    Field("next_shutdown", kind="day"),
    Field("days", kind="integer"),
)
RATE_FIELDS = (
    Field("leak", kind="integer", link=("leak", "leak")),
    Field("tag"),
    Field("reading", "Reading (ppm)", link=("record", "=readings", "reading_id")),
    Field("equation", wording=powers_of_ten),
    Field("stream_kg_h", "Whole stream (kg/h)", "number"),
    Field("fraction", "Pollutant per kg of stream", "number"),
    Field("daily_lb", "Daily loss (lb)", "number"),
)


def waiting_chart(
    basis: str, since: date, daily_lb: float, shutdown: date | None, e_shutdown_lb: float | None
) -> Chart | None:
    """E*_DoR for each day on which the circuit might be shut down, against E_SHUTDOWN."""
    if shutdown is None or e_shutdown_lb is None:
        return None
    days = (shutdown - since).days
    span = max(round(days * 1.15), days + 5)
    series = [
        Series("Waiting", [0, daily_lb * span], x=[0, span]),
        Series("Shutting down", [e_shutdown_lb] * 2, "dashed", x=[0, span]),
        Series(f"Shutdown on {shutdown}", [daily_lb * days], "points", x=[days]),
    ]
    if daily_lb and (crossing := e_shutdown_lb / daily_lb) <= span:
        series.append(Series("Equal to shutting down", [e_shutdown_lb], "points", x=[crossing]))
    return Chart(
        "Emissions from waiting, against those from shutting down",
        f"{BASIS_NAMES[basis]} (lb)",
        series,
        x_label="Day of the shutdown",
        x_format=lambda day: (since + timedelta(days=min(day, (date.max - since).days))).isoformat(),
    )


def shown(analysis: Analysis) -> dict[str, object]:
    """What the template `delay/analysis.html` needs."""
    figures = (analysis.day, analysis.daily_lb or 0, analysis.next_shutdown, analysis.e_shutdown_lb)
    return {
        "analysis": analysis,
        "pollutant": BASIS_NAMES.get(analysis.basis, ""),
        "chart": waiting_chart(analysis.basis, *figures),
        "rate_fields": RATE_FIELDS,
    }
