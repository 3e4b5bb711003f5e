from django.http import HttpResponse
from django.utils.http import content_disposition_header

from apps.base.charts.shapes import Chart
from apps.base.charts.svg import as_svg


def chart_file(chart: Chart, file_type: str, about: str) -> HttpResponse:
    """`about` says what it is a chart of."""
    # Pillow loads only on a server that is asked for a picture.
    from apps.base.charts.png import as_png

    data, kind = (as_svg(chart, about), "image/svg+xml") if file_type == "svg" else (as_png(chart, about), "image/png")
    name = content_disposition_header(as_attachment=True, filename=f"{chart.title}.{file_type}")
    return HttpResponse(data, kind, headers={"Content-Disposition": name})
