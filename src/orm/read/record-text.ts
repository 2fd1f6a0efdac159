const [COMMA, QUOTE, BACKSLASH] = [',', '"', '\\'].map((character) => character.charCodeAt(0));

/**
 * Splits PostgreSQL's text for a row value, such as `(1,,"a ""b""")`. Each cell is what the type's output function
 * gave, and so what the server would have sent for a column of its own. An empty cell is null.
 */
export function cellsOf(record: string, count: number): (string | null)[] {
  const cells = new Array<string | null>(count);
  const end = record.length - 1;
  for (let at = 1, index = 0; at <= end; at++) {
    const start = at;
    if (record.charCodeAt(at) !== QUOTE) {
      while (at < end && record.charCodeAt(at) !== COMMA) at++;
      cells[index++] = at === start ? null : record.slice(start, at);
      continue;
    }
    let isEscaped = false;
    for (at++; at < end; at++) {
      const code = record.charCodeAt(at);
      if (code !== QUOTE && code !== BACKSLASH) continue;
      if (code === QUOTE && record.charCodeAt(at + 1) !== QUOTE) break;
      isEscaped = true;
      at++;
    }
    const text = record.slice(start + 1, at++);
    cells[index++] = isEscaped ? text.replace(/["\\]([^])/g, '$1') : text;
  }
  return cells;
}
