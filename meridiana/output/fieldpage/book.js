// The field book. Whatever holds a name comes ready from the planner; only numbers are added here.

function bookText() {
  const lines = [PROGRAM.keys.trimEnd()];
  for (const check of entriesOf("clock")) {
    const { date, time } = local(check.ms);
    // The true minus sign keeps a spreadsheet from taking the cell for a formula.
    lines.push(`clock correction,${check.seconds.toFixed(2).replace("-", "−")} s,${date} ${time}`);
  }
  lines.push("", PROGRAM.header);

  const rows = [];
  let weather = null;
  for (const entry of entriesOf("reading", "weather")) {
    if (entry.kind === "weather") {
      weather = [`${entry.written[0]} hPa`, `${entry.written[1].replace("-", "−")} C`];
      continue;
    }
    const { date, time } = local(entry.ms);
    const readings = [date, time, entry.written[0], entry.written[1] ?? ""];
    rows.push([itemOf(entry).cells, ...readings, ...(weather ?? ["", ""])]);
    weather = null;
  }
  if (weather && rows.length) rows.at(-1).splice(-2, 2, ...weather);

  // Rows that were not observed stay, so that the reduction knows a pair is broken.
  const read = new Set(entriesOf("reading").map((entry) => entry.item));
  const unread = PROGRAM.items.filter((_, k) => !read.has(k)).map((item) => `${item.cells},,,,,,`);
  return [...lines, ...rows.map((row) => row.join(",")), ...unread, ""].join("\n");
}

function saveBook() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", bookText()], { type: "text/csv" }));
  link.download = PROGRAM.file;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
