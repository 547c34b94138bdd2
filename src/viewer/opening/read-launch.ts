import { LAUNCH_TAG, type Launch } from '../launch.ts';

/** What the local server wants opened. A hosted page has nothing. */
export function readLaunch(): Launch {
  const tag = document.querySelector<HTMLMetaElement>(`meta[name="${LAUNCH_TAG}"]`);
  return tag ? JSON.parse(decodeURIComponent(tag.content)) : {};
}
