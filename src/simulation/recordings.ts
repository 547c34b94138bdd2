// The public types of recordings, which give a Simulation where they play or branch.
import type { Recording as RecordingOf } from '../recording/recording.ts';
import type { Playback as PlaybackOf } from '../recording/replay/playback.ts';
import type { Simulation } from './simulation.ts';

export type Recording = RecordingOf<Simulation>;
export type Playback = PlaybackOf<Simulation>;
