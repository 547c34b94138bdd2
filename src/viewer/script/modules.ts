// How a scenario's code enters the page, whether it was served or written here.
import { LinkworkError } from '../../base/errors.ts';
import * as library from '../library.ts';

/** An import tells no line of a syntax error, where a script element does. A module that has one never runs. */
function lineOfSyntaxError(src: string): Promise<number> {
  return new Promise((resolve) => {
    const script = Object.assign(document.createElement('script'), { type: 'module', src });
    const hear = (event: ErrorEvent) => {
      if (event.filename !== src && !(event.error instanceof SyntaxError)) return;
      event.preventDefault();
      removeEventListener('error', hear);
      script.remove();
      resolve(event.lineno);
    };
    addEventListener('error', hear);
    document.head.append(script);
  });
}

/** The default export of a module's text. A syntax error gains its `line`. */
export async function importSource<Value>(source: string): Promise<Value> {
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  try {
    return (await import(/* @vite-ignore */ url)).default;
  } catch (error) {
    throw error instanceof SyntaxError ? Object.assign(error, { line: await lineOfSyntaxError(url) }) : error;
  } finally {
    URL.revokeObjectURL(url);
  }
}

export function packageNamed(specifier: string): object {
  if (specifier === 'linkwork') return library;
  const message = `The page cannot import "${specifier}". Leave it out, or use "linkwork run".`;
  throw new LinkworkError('IMPORT_NOT_FOUND', message);
}
