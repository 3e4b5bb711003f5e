import { BarChart, LineChart } from "echarts/charts";
import { GridComponent, TooltipComponent } from "echarts/components";
import { type ECharts, init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { h } from "../page/dom";
import { fill, showNumber } from "../page/words";

use([BarChart, LineChart, GridComponent, TooltipComponent, SVGRenderer]);

interface Bar {
  label: string;
  row: number | null;
  rpn: number;
  cumulative: number;
}

const ACCENT = "#066fd1";
const INK = "#4b5563";

/** The narrowest part of each label that still tells the bars apart. */
function shortLabels(bars: Bar[]): string[] {
  const paths = bars.map((bar) => bar.label.split(" › "));
  const candidates = [paths.map((path) => path.at(-1)), paths.map((path) => path.at(-2)), paths.map((path) => path[0])];
  const best = candidates.reduce((kept, next) => (new Set(next).size > new Set(kept).size ? next : kept));
  return bars.map((bar, index) => (best[index] ?? bar.label).replace(/\s+/g, " ").replace(/^(.{44}).{2,}$/u, "$1…"));
}

export function drawPareto(element: HTMLElement, bars: Bar[], open: (row: number) => void): ECharts {
  const chart = init(element, null, { renderer: "svg" });
  const slot = (element.clientWidth - 130) / bars.length;
  const wraps = slot >= 100;
  const labels = shortLabels(bars);
  const tooltip = (bar: Bar) => {
    const figures = { rpn: showNumber(bar.rpn), share: Math.round(bar.cumulative * 100) };
    const line = fill(gettext("RPN %(rpn)s. Up to here: %(share)s % of the total."), figures);
    return h("div", { class: "chart-tip" }, h("b", {}, bar.label), h("div", {}, line));
  };
  chart.setOption({
    animation: false,
    textStyle: { fontFamily: getComputedStyle(element).fontFamily },
    grid: { left: 12, right: 12, top: 40, bottom: wraps ? 56 : 8 },
    tooltip: {
      trigger: "axis",
      confine: true,
      axisPointer: { type: "shadow" },
      formatter: ([point]: [{ dataIndex: number }]) => tooltip(bars[point.dataIndex] as Bar),
    },
    xAxis: {
      type: "category",
      data: labels,
      axisTick: { show: false },
      axisLabel: {
        interval: 0,
        color: INK,
        fontSize: 11,
        lineHeight: 13,
        ...(wraps ? { width: slot - 8, overflow: "break" } : { rotate: 35, width: 130, overflow: "truncate" }),
      },
    },
    yAxis: [
      {
        type: "value",
        name: gettext("RPN"),
        nameTextStyle: { color: ACCENT, fontWeight: 600 },
        alignTicks: true,
        splitLine: { show: false },
      },
      {
        type: "value",
        name: gettext("Cumulative share"),
        nameTextStyle: { align: "right", color: INK, fontWeight: 600 },
        min: 0,
        max: 100,
        axisLabel: { formatter: "{value} %" },
        splitLine: { lineStyle: { color: "#eef0f3" } },
      },
    ],
    series: [
      { type: "bar", data: bars.map((bar) => bar.rpn), color: "#7db3e8", barMaxWidth: 56 },
      { type: "line", yAxisIndex: 1, data: bars.map((bar) => bar.cumulative * 100), color: INK, symbolSize: 6 },
    ],
  });
  chart.on("click", ({ dataIndex }) => {
    const row = bars[dataIndex]?.row;
    if (row) open(row);
  });
  return chart;
}
