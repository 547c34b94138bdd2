/** An apostrophe keeps a spreadsheet from running a cell's text as a formula. */
export function asText(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n']/.test(text) ? `'${text}` : text;
}
