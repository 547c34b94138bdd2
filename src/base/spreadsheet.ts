/** An apostrophe keeps a spreadsheet from running a cell's text as a formula. */
export function asText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n']/.test(text) ? `'${text}` : text;
}

/** A name as a CSV cell. Some spreadsheets split cells at semicolons or tabs. */
export function headerCell(name: string): string {
  const text = asText(name);
  return /[",;\t\r\n]|^'/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
