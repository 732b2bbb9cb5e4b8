'use strict';

// The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#b8a900', '#6a51a3', '#8c564b', '#17becf'];
const VOLTAGE_SCALE = [[0, '#b2182b'], [0.25, '#ef8a62'], [0.5, '#f7f7f7'], [0.75, '#67a9cf'], [1, '#2166ac']];
const timeCharts = [];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Plotly reads tags in its labels.
const plain = text => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const colour = index => COLOURS[index % COLOURS.length];
const bytesOf = base64 => Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
const floatsOf = base64 => new Float32Array(bytesOf(base64).buffer);
const titled = (text, more) => ({ title: { text: plain(text), standoff: 8 }, automargin: true, gridcolor: '#eceef1', ...more });
const minutesOf = axis => axis.stride * axis.stepMinutes;
const pointsNote = (axis, what) => axis.stride === 1 ? '' : `${what} ${minutesOf(axis) / 60} h`;

// The edges of an axis's points, as the clock shows them at an offset from UTC.
function edgesOf(axis, offsetMinutes = axis.offsetMinutes) {
  return Array.from({ length: axis.points + 1 }, (_, point) =>
    axis.startUnixMs + 60000 * (offsetMinutes + Math.min(point * axis.stride, axis.steps) * axis.stepMinutes));
}

function timeTitle({ offsetMinutes }) {
  const clock = new Date(Math.abs(offsetMinutes) * 60000).toISOString().slice(11, 16);
  return titled(`time (UTC${offsetMinutes < 0 ? '−' : '+'}${clock})`, { type: 'date' });
}

// Draws a chart under its title, with buttons that save it.
function plot(parent, title, note, traces, layout) {
  const chart = element('div', { className: 'chart' });
  const filename = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-');
  const saver = format => element('button', {
    title: `Save as ${format.toUpperCase()}`,
    onclick: () => Plotly.downloadImage(chart, {
      format, filename, width: chart.clientWidth, height: chart.layout.height, scale: format === 'png' ? 3 : 1,
    }),
  }, format.toUpperCase());
  const bar = element('div', { className: 'bar' }, element('h3', {}, title), element('small', {}, note), saver('svg'), saver('png'));
  parent.append(bar, chart);
  return Plotly.newPlot(chart, traces, {
    height: 300,
    margin: { l: 55, r: 10, t: 10, b: 45 },
    font: { family: 'Helvetica, Arial, sans-serif', size: 12, color: '#1d2733' },
    colorway: COLOURS,
    legend: { orientation: 'h', x: 0, y: 1.02, yanchor: 'bottom', traceorder: 'normal' },
    hoverlabel: { namelength: -1 },
    ...layout,
  }, { responsive: true, displayModeBar: false });
}

// Zooming one chart in time zooms all, and a click picks that moment's window.
function linkInTime(chart, offsetMinutes) {
  timeCharts.push(chart);
  chart.on('plotly_relayout', change => {
    if (!('xaxis.range[0]' in change || 'xaxis.autorange' in change)) return;
    for (const other of timeCharts.filter(one => one !== chart)) Plotly.update(other, {}, { 'xaxis.range': [...chart.layout.xaxis.range] });
  });
  chart.on('plotly_click', ({ points: [{ x, xaxis }] }) =>
    document.dispatchEvent(new CustomEvent('moment', { detail: xaxis.d2c(x) - 60000 * offsetMinutes })));
}

async function drawTime(card, { title, unit, lines }) {
  const { axis } = lines[0];
  let [coloured, references] = [0, 0];
  const styles = {
    '': () => ({ color: colour(coloured++) }),
    reference: () => ({ color: '#56616e', dash: references++ ? 'dot' : 'dash' }),
    from: () => ({ color: '#9fb8cc', width: 1 }),
    to: () => ({ color: '#9fb8cc', width: 1 }),
  };

  // Under a uniform price, the last microgrid's line would hide the others.
  const own = lines.filter(line => line.style === '');
  if (own.length > 1 && own.every(line => line.values === own[0].values && line.axis.startUnixMs === axis.startUnixMs)) {
    const name = own.length > 5 ? `all ${own.length} alike` : own.map(line => line.name).join(' = ');
    lines = [...lines.filter(line => line.style !== ''), { ...own[0], name }];
  }
  const traces = lines.map(line => {
    const values = floatsOf(line.values);
    const [edges, x, y] = [edgesOf(line.axis, axis.offsetMinutes), [], []];
    values.forEach((value, point) => {
      // A value is held to its point's end, also before a gap.
      for (const edge of Number.isFinite(values[point + 1]) ? [point] : [point, point + 1]) {
        x.push(edges[edge]);
        y.push(value);
      }
    });
    return {
      name: plain(line.name), x, y,
      mode: 'lines',
      line: { shape: 'hv', width: values.length > 2000 ? 0.7 : 1.6, ...styles[line.style]() },
      fill: line.style === 'to' ? 'tonexty' : 'none',
      fillcolor: 'rgba(159, 184, 204, 0.35)',
      showlegend: line.style !== 'from',
    };
  });
  const yaxis = titled(unit, { hoverformat: ',.5~r', fixedrange: true });
  const layout = { xaxis: timeTitle(axis), yaxis, hovermode: lines.length > 12 ? 'closest' : 'x unified', showlegend: lines.length <= 20 };
  linkInTime(await plot(card, title, pointsNote(axis, 'a point for each'), traces, layout), axis.offsetMinutes);
}

// A scale of colours that has 1 pu in its middle.
function voltageRange(rows) {
  const reach = rows.reduce((most, row) => row.reduce((far, pu) => Math.max(far, Math.abs(pu - 1) || 0), most), 0.01);
  return [1 - reach, 1 + reach];
}

const voltageBar = { title: { text: 'voltage (pu)', side: 'right' }, thickness: 12, outlinewidth: 0 };

async function drawHeatmap(card, { title, axis, buses, rows }) {
  const z = rows.map(floatsOf);
  const [zmin, zmax] = voltageRange(z);
  const trace = {
    type: 'heatmap', x: edgesOf(axis), y: buses.map(plain), z, zmin, zmax, colorscale: VOLTAGE_SCALE, colorbar: voltageBar,
    hovertemplate: 'bus %{y}, %{x}: %{z:.4f} pu<extra></extra>',
  };
  const layout = { xaxis: timeTitle(axis), yaxis: titled('bus', { type: 'category', autorange: 'reversed' }) };
  linkInTime(await plot(card, title, pointsNote(axis, 'the worst of each'), [trace], layout), axis.offsetMinutes);
}

function drawBars(card, { title, unit, categories, groups, stacked }) {
  const traces = groups.map(({ name, values, margins }) => ({
    name: plain(name),
    x: values.map(Number),
    y: categories.map(plain),
    ...margins.length === 0
      ? { type: 'bar', orientation: 'h' }
      : { mode: 'markers', marker: { size: 9 }, error_x: { array: margins.map(margin => Number(margin) || 0) } },
  }));
  const rows = categories.length * (stacked ? 1 : Math.max(1, groups.length / 2));
  return plot(card, title, '', traces, {
    height: Math.min(1200, 110 + 24 * Math.max(3, rows)),
    barmode: stacked ? 'relative' : 'group',
    showlegend: stacked || groups.length > 1,
    xaxis: titled(unit, { hoverformat: ',.6~r', exponentformat: 'none' }),
    yaxis: { type: 'category', autorange: 'reversed', automargin: true, ticksuffix: ' ', gridcolor: '#eceef1' },
  });
}
