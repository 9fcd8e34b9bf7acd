// The finder chart: wires, the telescope's field, the neighbours, and the star's way across.

function drawFinder(item) {
  const svg = byId("finder");
  const scale = 100 / PROGRAM.finderRadius;
  const add = (tag, attributes) => {
    const shape = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    svg.append(shape);
  };
  svg.replaceChildren();
  if (!item?.stars) return;
  add("circle", { r: 100 });
  if (item.disc) {
    const r = PROGRAM.discRadius * scale;
    add("circle", { class: "star", cx: item.disc[0] * r, cy: -item.disc[1] * r, r });
  } else {
    add("circle", { r: PROGRAM.telescopeRadius * scale });
  }
  add("path", { d: "M-100 0H100M0 -100V100", "stroke-width": 0.6 });
  for (const [right, up, magnitude] of item.stars) {
    const r = Math.min(8, Math.max(1.8, 9 * 0.78 ** magnitude));
    add("circle", { class: "star", cx: right * scale, cy: -up * scale, r });
  }
  const [x, y] = [item.motion[0], -item.motion[1]];
  const transform = `matrix(${x} ${y} ${-y} ${x} 0 0)`;
  add("path", { class: "way", d: "M14 0H66M54 -6L66 0L54 6", transform });
}
