'use strict';

// A bus lies one column right of the bus that feeds it. The longest way runs straight on, and each branch takes the nearest free row.
function placeBuses(buses) {
  const [children, reach, places, rows] = [buses.map(() => []), buses.map(() => 1), [], new Map()];
  const sources = [];
  for (let bus = buses.length - 1; bus >= 0; bus--) {
    const { upstream } = buses[bus];
    (children[upstream] ?? sources).unshift(bus);
    if (upstream >= 0) reach[upstream] = Math.max(reach[upstream], reach[bus] + 1);
  }
  const isFree = (y, from, to) => (rows.get(y) ?? []).every(([first, last]) => last < from || first > to);
  const waiting = sources.reverse().map(bus => ({ bus, x: 0, y: 0 }));
  while (waiting.length > 0) {
    let { bus, x, y } = waiting.pop();
    const span = [x - 1, x + reach[bus] - 1];
    const sides = y === 0 ? [1, -1] : [Math.sign(y)];
    for (let away = 0, near = y; y = sides.map(side => near + side * away).find(row => isFree(row, ...span)), y === undefined;) away++;
    rows.set(y, [...rows.get(y) ?? [], span]);
    // Branches further out are placed first, so those nearer the source pass around them.
    for (; bus !== undefined; x++) {
      places[bus] = { x, y };
      const [onward, ...branches] = children[bus].sort((a, b) => reach[b] - reach[a]);
      waiting.push(...branches.map(branch => ({ bus: branch, x: x + 1, y })));
      bus = onward;
    }
  }
  return places;
}

function sopTrace({ id, firstBus, secondBus }, index, places) {
  const [a, b] = [places[firstBus], places[secondBus]];
  const shares = Array.from({ length: 21 }, (_, part) => part / 20);
  return {
    name: 'SOP', legendgroup: 'SOP', showlegend: index === 0, mode: 'lines+text', hoverinfo: 'skip',
    x: shares.map(share => a.x + share * (b.x - a.x) + (a.x === b.x ? 2 * share * (1 - share) : 0)),
    y: shares.map(share => a.y + share * (b.y - a.y) + (a.y === b.y ? 2 * share * (1 - share) : 0)),
    text: shares.map(share => share === 0.35 ? plain(id) : ''), textposition: 'top center', textfont: { color: '#6a51a3' },
    line: { color: '#6a51a3', dash: 'dash', width: 1.5 },
  };
}

async function drawFeeder(card, { title, buses, sops }, page) {
  const heatmap = page.blocks.find(block => block.kind === 'heatmap');
  const byName = new Map(heatmap.buses.map((name, row) => [name, floatsOf(heatmap.rows[row])]));
  const voltages = buses.map(bus => byName.get(bus.name) ?? [NaN]);
  const worst = voltages.map(row => row.reduce((far, pu) => Math.abs(pu - 1) > Math.abs(far - 1) ? pu : far));
  const [places, [cmin, cmax], all] = [placeBuses(buses), voltageRange(voltages), buses.map((_, bus) => bus)];
  const rows = [...new Set(places.map(place => place.y))];
  const height = Math.min(1100, 130 + 55 * rows.length);
  const size = Math.max(5, Math.min(15, 600 / (1 + places.reduce((most, place) => Math.max(most, place.x), 0)), 3000 / buses.length));
  const at = chosen => ({ x: chosen.map(bus => places[bus].x), y: chosen.map(bus => places[bus].y) });
  const wires = (chosen, isJoined) => {
    const corners = chosen.flatMap(bus => {
      const [from, to] = [places[buses[bus].upstream], places[bus]];
      return from && isJoined(buses[buses[bus].upstream]) ? [from, { x: from.x, y: to.y }, to, {}] : [to, {}];
    });
    return { x: corners.map(corner => corner.x ?? null), y: corners.map(corner => corner.y ?? null), hoverinfo: 'skip' };
  };
  const owners = [...new Set(buses.map(bus => bus.owner).filter(owner => owner !== null))].sort();
  const areas = owners.map((owner, index) => ({
    ...wires(all.filter(bus => buses[bus].owner === owner), upstream => upstream.owner === owner),
    name: plain(owner), showlegend: owners.length <= 20, mode: 'lines+markers', opacity: 0.3,
    line: { color: colour(index), width: 1.9 * size }, marker: { size: 1.9 * size },
  }));
  const points = {
    ...at(all), showlegend: false, mode: size >= 12 ? 'markers+text' : 'markers', textposition: 'bottom right',
    text: buses.map(bus => plain(bus.name) + (bus.assets.length > 0 && buses.length <= 60
      ? `<br><span style="font-size:10px">${[...new Set(bus.assets.map(asset => asset.split(' ')[0]))].join('<br>')}</span>` : '')),
    hovertext: buses.map(bus => [`bus ${bus.name}`, bus.owner ?? 'operator', ...bus.assets].map(plain).join('<br>')),
    hovertemplate: '%{hovertext}<br>%{marker.color:.4f} pu<extra></extra>',
    marker: {
      size, symbol: buses.map(bus => bus.upstream < 0 ? 'square' : 'circle'), line: { color: '#1d2733', width: size > 6 ? 1 : 0.5 },
      color: worst, cmin, cmax, colorscale: VOLTAGE_SCALE, colorbar: voltageBar,
    },
  };
  const lines = { ...wires(all, () => true), mode: 'lines', showlegend: false, line: { color: '#1d2733', width: 1.2 } };
  const traces = [...areas, lines, ...sops.map((sop, index) => sopTrace(sop, index, places)), points];
  const chart = await plot(card, title, '', traces, {
    height, margin: { l: 5, r: 5, t: 10, b: 5 }, hovermode: 'closest',
    xaxis: { visible: false }, yaxis: { visible: false, range: [Math.min(...rows) - 0.8, Math.max(...rows) + 0.6] },
  });

  const [edges, whole] = [edgesOf(heatmap.axis), 'Each bus at its worst. Slide for a moment:'];
  const shown = element('small', {}, whole);
  const slider = element('input', { type: 'range', min: -1, max: heatmap.axis.points - 1, value: -1, ariaLabel: 'Moment' });
  slider.oninput = () => {
    const point = slider.valueAsNumber;
    shown.textContent = point < 0 ? whole : new Date(edges[point]).toISOString().slice(0, 16).replace('T', ' ');
    Plotly.restyle(chart, { 'marker.color': [point < 0 ? worst : voltages.map(row => row[point])] }, traces.length - 1);
  };
  shown.style.width = '22em';
  card.append(element('div', { className: 'bar' }, shown, slider));
}
