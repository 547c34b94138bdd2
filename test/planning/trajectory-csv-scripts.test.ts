import { expect, it } from 'vitest';
import { readTrajectoryCsv } from '../../src/planning/trajectory-csv/trajectory-csv.ts';
import { bytesOf, near } from '../model/support.ts';

const read = (text) => readTrajectoryCsv(bytesOf(text), { file: 't.csv', jointNames: ['pan', 'lift'], timeStep: 0.75 });

it.each(
  Object.entries({
    "NumPy's header": '# time lift pan load\n0 2 1 9\n1.5 4 3 9',
    'a column called #': '# time lift pan\n1 0 2 1\n2 1.5 4 3',
    'words before the names': 'time,q_lift,q_pan,qd_lift,qd_pan\n0,2,1,9,9\n1.5,4,3,9,9',
    'words after the names': 'time,lift_angle (rad),pan_angle (rad)\n0,2,1\n1.5,4,3',
    'series by name': '__time,/joint_states/position/lift,/joint_states/position/pan\n0,2,1\n1.5,4,3',
    'lists of RTDE': 'timestamp,actual_q,actual_qd\n7,"[1, 2]","[9, 9]"\n8.5,"[3, 4]","[9, 9]"',
    'lists of messages': `stamp,secs,nsecs,name,position,effort\n,7,0,"['lift', 'pan']","(2, 1)",[]\n,8,500000000,"['tip', 'pan', 'lift']","array('d', [9, 3, 4])",[]`,
    "NumPy's arrays": 'time,q\n0,[1. 2.]\n1.5,[3. 4.]',
    'a unit in full': 'time [msec],lift,pan\n0,2,1\n1500,4,3',
    minutes: 'time (min),lift,pan\n0,2,1\n0.025,4,3',
    "a simulation's time": 'sim_time,lift,pan\n0,2,1\n1.5,4,3',
    'dates with slashes': 'time,lift,pan\n2024/02/29 23:59:59,2,1\n2024/03/01 00:00:00.5,4,3',
    'dates with points': 'time;lift;pan\n29.02.2024 23:59:59,0;2;1\n01.03.2024 00:00:00,5;4;3',
  }),
)('reads %s', (_, text) => {
  expect(read(text).waypoints).toEqual([near([1, 2]), near([2, 3]), near([3, 4])]);
});

it.each([
  ['time,lift,pan\n3/4/2024 12:00:00,2,1\n3/4/2024 12:00:01,4,3', /t.csv:2.*"3\/4\/2024 12:00:00". Write each as/],
  ['time,lift,pan\n12:00:00,2,1\ntotal,4,3', /t.csv:3.*"total"/],
  ['timestamp,actual_q\n7,"[1, 2]"\n8,"[3, 4"', /t.csv:3.*no whole list/],
])('refuses %j at its fault', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
