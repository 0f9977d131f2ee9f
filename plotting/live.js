// Brings interactive charts to life. Every chart carries this script, which
// starts those on the page that have not been started. Comments must stand on
// lines of their own, since they are stripped.
(() => {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const font = "Liberation Sans,Arial,Helvetica,sans-serif";

  const unpack = (column, i) => {
    let k = column.digits ? 0 : i;
    for (let d = 0; d < column.digits; d++) k = k * 64 + digits.indexOf(column.text[i * column.digits + d]);
    return k === 64 ** column.digits - 1 ? NaN : column.start + k * column.step;
  };
  const rows = ({ columns }) =>
    Array.from({ length: (columns[1].text || "").length / columns[1].digits }, (_, i) => columns.map((c) => unpack(c, i)));

  const show = (v, precision) => {
    const size = Math.abs(v);
    const text = size && (size < 1e-4 || size >= 1e12)
      ? String((+v.toPrecision(precision)).toExponential())
      : v.toLocaleString("en", { maximumSignificantDigits: Math.max(precision, String(Math.round(size)).length) });
    return text.replace(/-/g, "−");
  };
  const tickLabel = (axis, v) => axis.labels?.[axis.ticks.indexOf(v)];
  // A value is shown to no more digits than were sent.
  const value = (axis, column, v) => {
    if (axis.named && tickLabel(axis, v)) return tickLabel(axis, v);
    if (axis.log) return show(10 ** v, 4);
    if (Math.abs(v) < column.step && column.step < 1) return "0";
    // A value far from zero, such as a date, needs digits for that distance too.
    const sent = Math.floor(Math.log10(Math.abs(v) / column.step));
    const distance = Math.ceil(Math.log10(Math.abs(v) / (column.step * 64 ** (column.digits || 0))));
    return show(v, Math.max(1, Math.min(sent, 15, 6 + Math.max(0, distance))));
  };
  const element = (tag, style, parent, text) => {
    const e = document.createElement(tag);
    e.style.cssText = style;
    e.textContent = text || "";
    parent?.append(e);
    return e;
  };

  const series = (mark) => {
    const data = rows(mark);
    const base = { name: mark.name, color: mark.color, data, silent: mark.quiet, tooltip: { show: !mark.quiet }, clip: true, z: 2, progressive: 0 };
    const custom = (renderItem, items) => ({ ...base, type: "custom", data: items || [data[0] || []], renderItem });
    const style = { fill: mark.color };
    switch (mark.kind) {
      case "line":
        return { ...base, type: "line", lineStyle: mark.line, symbol: "circle", showSymbol: !!mark.size, symbolSize: 6, emphasis: { disabled: true } };
      case "dots":
        return { ...base, type: "scatter", symbolSize: mark.size, itemStyle: { opacity: data.length > 1500 ? 0.6 : 1 } };
      case "text":
        return { ...base, type: "scatter", symbolSize: 0, itemStyle: { opacity: 1 }, label: { show: true, position: [5, -16], color: mark.color, formatter: () => mark.text } };
      case "boxes":
        return custom(({ dataIndex }, api) => {
          const r = data[dataIndex], a = api.coord([r[0], r[1]]), b = api.coord([r[2], r[3]]);
          const width = Math.abs(b[0] - a[0]), gap = width > 4 ? 0.5 : 0;
          const shape = { x: Math.min(a[0], b[0]) + gap, y: Math.min(a[1], b[1]), width: width - 2 * gap, height: Math.abs(b[1] - a[1]) };
          return r.some(isNaN) ? null : { type: "rect", shape, style };
        }, data);
      case "polygon":
        return custom((_, api) => {
          const parts = [[]];
          for (const r of data) isNaN(r[0] + r[1]) ? parts.push([]) : parts.at(-1).push(api.coord(r));
          return { type: "group", children: parts.map((points) => ({ type: "polygon", shape: { points }, style })) };
        });
      default:
        base.z = 0;
        return custom((_, api) => {
          const [a, b] = data.map((r) => api.coord(r));
          const width = Math.abs(b[0] - a[0]), height = Math.abs(b[1] - a[1]);
          return { type: "image", x: a[0], y: a[1], scaleX: Math.sign(b[0] - a[0]), scaleY: Math.sign(b[1] - a[1]), style: { image: mark.image, width, height } };
        });
    }
  };

  const draw = (host, panel, marksOf, frames) => {
    const chart = echarts.init(host), { option, x, y } = panel;
    const tip = (p) => {
      const mark = marksOf()[p.seriesIndex], c = mark.columns, v = p.value;
      if (mark.quiet || v.some(isNaN)) return "";
      if (mark.tips) return mark.tips[p.dataIndex];
      const across = mark.kind !== "boxes" ? value(x, c[0], v[0])
        : (x.named && tickLabel(x, Math.round((v[0] + v[2]) / 2))) || value(x, c[0], v[0]) + " to " + value(x, c[2], v[2]);
      return `${mark.name ? mark.name + "\n" : ""}${option.xAxis.name || "x"}: ${across}\n${option.yAxis.name || "y"}: ${value(y, c.at(-1), v.at(-1))}`;
    };
    // An element, since ECharts would take a string for HTML.
    option.tooltip.formatter = (p) => {
      const text = [p].flat().map(tip).filter(Boolean).slice(0, 6).join("\n");
      return text && element("div", "white-space:pre;font-size:12px;line-height:1.4;color:#222", null, text);
    };
    option.tooltip.confine = true;
    const ticks = (zoomed) => Object.fromEntries([["xAxis", x], ["yAxis", y]].map(([key, axis]) => {
      const customValues = axis.named || !zoomed || (axis === y && option.dataZoom.length < 2) ? axis.ticks || [] : null;
      const formatter = (v) => (customValues ? tickLabel(axis, v) : axis.log ? show(10 ** v, 3) : show(v, Math.abs(v) < 1e4 ? 12 : 14));
      const ends = customValues ? null : false;
      return [key, {
        z: 1, nameTextStyle: { color: "#222" }, axisTick: { customValues },
        axisLabel: { customValues, formatter, color: "#555", fontSize: 11, hideOverlap: true, showMinLabel: ends, showMaxLabel: ends },
      }];
    }));
    const names = [...new Set(frames.flat().map((m) => m.name).filter(Boolean))].map((name) => {
      const mark = frames.flat().find((m) => m.name === name);
      return mark.kind === "line" && !mark.size ? { name, itemStyle: { opacity: 0 } } : { name };
    });
    const hasScale = frames.flat().some((m) => m.scale), top = panel.title ? 22 : 0;
    const grid = () => {
      const g = { left: option.yAxis.show ? 66 : 12, top: top + (names.length ? 30 : 10) };
      g.width = host.clientWidth - g.left - (hasScale ? 70 : 26);
      g.height = host.clientHeight - g.top - 44;
      if (panel.equal) {
        const ratio = (option.yAxis.max - option.yAxis.min) / (option.xAxis.max - option.xAxis.min);
        g.width = Math.min(g.width, g.height / ratio);
        g.height = g.width * ratio;
      }
      return g;
    };
    chart.setOption({
      ...option, animation: false, textStyle: { fontFamily: font }, grid: grid(), legend: { ...option.legend, top, data: names },
      title: { text: panel.title, left: 62, textStyle: { fontSize: 13, fontWeight: "normal", color: "#222" } },
      dataZoom: option.dataZoom.map((zoom) => ({ ...zoom, start: 0, end: 100 })),
    });
    chart.setOption(ticks(false));
    let zoomed = false;
    chart.on("datazoom", (e) => {
      if (zoomed !== (zoomed = (e.batch || [e]).some((z) => z.end - z.start < 60))) chart.setOption(ticks(zoomed));
    });
    host.ondblclick = () => chart.dispatchAction({ type: "dataZoom", start: 0, end: 100 });
    // The wheel scrolls the page until the reader asks for it.
    let held = false;
    host.addEventListener("pointerdown", () => (held = true));
    host.addEventListener("pointerleave", () => (held = false));
    for (const type of ["wheel", "mousewheel"]) host.addEventListener(type, (e) => held || e.ctrlKey || e.stopPropagation(), true);
    new ResizeObserver(() => {
      if (!host.clientWidth) return;
      chart.resize();
      chart.setOption({ grid: grid() });
    }).observe(host);
    return () => {
      const scale = marksOf().find((m) => m.scale)?.scale;
      const visualMap = scale ? [{
        min: 0, max: 1, seriesIndex: [], text: scale.ends, inRange: { color: scale.colors }, right: 4, top: "middle", itemWidth: 12, hoverLink: false,
      }] : [];
      chart.setOption({ series: marksOf().map(series), visualMap }, { replaceMerge: ["series", "visualMap"] });
    };
  };

  // Adds a button that moves the slider from stop to stop, until the last or a drag.
  const offerPlay = (row, input) => {
    const button = element("button", "width:4.5em;font:inherit;cursor:pointer", row, "Play");
    let timer = 0;
    const pause = () => {
      clearInterval(timer);
      [timer, button.textContent] = [0, "Play"];
    };
    const advance = () => {
      input.value = (+input.value + 1) % (+input.max + 1);
      input.oninput();
      if (input.value === input.max || !input.isConnected) pause();
    };
    input.addEventListener("input", pause);
    button.onclick = () => {
      if (timer) return pause();
      [timer, button.textContent] = [setInterval(advance, 400), "Pause"];
    };
  };

  const start = (root) => {
    const page = JSON.parse(root.querySelector("script[type='application/json']").textContent);
    const box = element("div", `box-sizing:border-box;width:${page.width}px;max-width:100%;padding:8px 0;background:#fff;color:#222;text-align:left;font:13px ${font}`, root);
    try {
      if (page.title) element("div", "margin:0 10px 2px 66px;font-size:14px;font-weight:bold", box, page.title);
      const cells = element("div", `display:grid;grid-template-columns:${page.shares.map((s) => `minmax(0,${100 * s}fr)`).join(" ")}`, box);
      cells.setAttribute("role", "img");
      cells.setAttribute("aria-label", page.alt);
      const height = Math.max(190, page.height / Math.ceil(page.panels.length / page.shares.length));
      let stop = 0;
      const updates = page.panels.map((panel, i) => {
        const host = element("div", `height:${height}px`, cells);
        return panel && draw(host, panel, () => page.frames[stop][i], page.frames.map((f) => f[i]));
      });
      const update = () => updates.forEach((f) => f?.());
      if (page.stops) {
        const row = element("label", "display:flex;gap:12px;align-items:center;margin:2px 18px 4px 66px", box);
        const label = element("span", "min-width:7.5em", row, page.stops[0]);
        const input = Object.assign(element("input", "flex:1;min-width:0;accent-color:#0072b2", row), { type: "range", max: page.stops.length - 1, value: 0 });
        input.oninput = () => {
          label.textContent = page.stops[(stop = +input.value)];
          update();
        };
        offerPlay(row, input);
      }
      element("div", "margin:0 10px 0 66px;font-size:11px;color:#666", box, "Click, then scroll to zoom. Drag to pan. Double-click to reset. " + (page.note || ""));
      update();
      root.querySelector("img").style.display = "none";
      root.dataset.live = "true";
    } catch (error) {
      box.remove();
      throw error;
    }
  };

  // Outside JupyterLab and a report there is no ECharts, and nothing is requested.
  const library = () => {
    const config = document.getElementById("jupyter-config-data");
    if (window.echarts || !config) return Promise.resolve();
    return (window.modehopECharts ??= new Promise((done) => {
      const src = JSON.parse(config.textContent).baseUrl + "static/modehop/echarts.min.js";
      document.head.append(Object.assign(document.createElement("script"), { src, onload: done, onerror: done }));
    }));
  };

  for (const root of document.querySelectorAll(".modehop-chart")) {
    if (root.modehopStarted || !root.querySelector("script[type='application/json']")) continue;
    root.modehopStarted = true;
    library().then(() => {
      // ECharts cannot draw until the chart has been laid out.
      const watch = new ResizeObserver(() => {
        if (!root.clientWidth) return;
        watch.disconnect();
        setTimeout(start, 0, root);
      });
      if (window.echarts) root.clientWidth ? start(root) : watch.observe(root);
    });
  }
})();
