/** Gives a table whose first row is its heading. `announce` tells the user what is being measured. */
export type Measurement = (
  size: number,
  announce: (doing: string) => void,
) => Promise<{ rows: string[][]; notes: string[] }>;
