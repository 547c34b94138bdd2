// The page's address says what is open, so that a reload or a link brings it back.
import type { ScenarioRun } from '../../scenario/scenario-run.ts';

const PARAM = 'param.';
/** What follows it is a whole cell. */
export const LINK_MARK = '#cell=';

export function readAddress() {
  const query = new URLSearchParams(location.search);
  const params = [...query].flatMap(([key, text]) => (key.startsWith(PARAM) ? [[key.slice(PARAM.length), text]] : []));
  return {
    scene: query.get('scene'),
    robot: query.get('robot'),
    recording: query.get('recording'),
    /** One that this browser keeps. */
    cell: query.get('cell'),
    link: location.hash.startsWith(LINK_MARK) ? location.hash : null,
    params: Object.fromEntries(params) as Record<string, string>,
  };
}

export function writeAddress(query: Readonly<Record<string, string>>, hash = ''): void {
  const address = new URL(location.href);
  address.search = String(new URLSearchParams(query));
  address.hash = hash;
  if (address.href !== location.href) history.replaceState(null, '', address);
}

/** `scene` is a bundled scene's name; a scenario file has none. */
export function writeScenarioAddress({ scenario, params }: ScenarioRun, scene: string | undefined): void {
  const changed = Object.entries(params).filter(([name, value]) => value !== scenario.params?.[name].default);
  const query = Object.fromEntries(changed.map(([name, value]) => [PARAM + name, String(value)]));
  writeAddress(scene === undefined ? query : { scene, ...query });
}
