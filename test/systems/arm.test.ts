import { describe } from 'vitest';
import { armTests } from '../support/arm-tests.ts';

describe('the bundled arm', () => armTests(() => ({ urdf: 'cobot' })));
