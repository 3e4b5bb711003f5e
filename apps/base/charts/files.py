from django.http import HttpResponse
from django.utils.http import content_disposition_header

from apps.base.charts.shapes import Chart
from apps.base.charts.svg import as_svg
from apps.base.letters import file_stem


def chart_file(chart: Chart, file_type: str, about: str) -> HttpResponse:
    """`about` says what it is a chart of."""
    # Pillow and ReportLab's canvas load only on a server that is asked for such a file.
    from apps.base.charts.pdf import as_pdf
    from apps.base.charts.png import as_png

    writers = {"svg": (as_svg, "image/svg+xml"), "png": (as_png, "image/png"), "pdf": (as_pdf, "application/pdf")}
    write, kind = writers[file_type]
    name = content_disposition_header(as_attachment=True, filename=f"{file_stem(chart.title)}.{file_type}")
    return HttpResponse(write(chart, about), kind, headers={"Content-Disposition": name})
