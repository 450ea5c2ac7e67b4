function mpc = harbour
% Gridbid's own grid, invented for teaching. Cheap plants in the north (zone 1) feed a city
% and its harbour (zone 2). The harbour is a load pocket behind lines 8 and 9.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
  1 3  40 0 0 0 1 1 0 230 1 1.1 0.9;
  2 2  60 0 0 0 1 1 0 230 1 1.1 0.9;
  3 2 100 0 0 0 1 1 0 230 1 1.1 0.9;
  4 2 260 0 0 0 2 1 0 230 1 1.1 0.9;
  5 2 200 0 0 0 2 1 0 230 1 1.1 0.9;
  6 2 160 0 0 0 2 1 0 230 1 1.1 0.9;
  7 2 180 0 0 0 2 1 0 230 1 1.1 0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
  1 0 0 0 0 1 100 1 260 0;
  2 0 0 0 0 1 100 1 240 0;
  3 0 0 0 0 1 100 1 220 0;
  4 0 0 0 0 1 100 1 200 0;
  5 0 0 0 0 1 100 1 180 0;
  7 0 0 0 0 1 100 1 180 0;
  6 0 0 0 0 1 100 1 100 0;
  4 0 0 0 0 1 100 1  80 0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
  1 2 0 0.04 0 250 0 0 0 0 1 -360 360;
  1 3 0 0.05 0 250 0 0 0 0 1 -360 360;
  2 3 0 0.05 0 250 0 0 0 0 1 -360 360;
  2 4 0 0.06 0 260 0 0 0 0 1 -360 360;
  3 5 0 0.06 0 280 0 0 0 0 1 -360 360;
  4 5 0 0.04 0 200 0 0 0 0 1 -360 360;
  6 7 0 0.03 0 200 0 0 0 0 1 -360 360;
  5 6 0 0.08 0 120 0 0 0 0 1 -360 360;
  5 7 0 0.08 0 120 0 0 0 0 1 -360 360;
];

% 2 startup shutdown n c2 c1 c0
mpc.gencost = [
  2 0 0 3 0.025 16 0;
  2 0 0 3 0.030 17 0;
  2 0 0 3 0.035 18 0;
  2 0 0 3 0.040 22 0;
  2 0 0 3 0.045 23 0;
  2 0 0 3 0.050 32 0;
  2 0 0 3 0.100 62 0;
  2 0 0 3 0.100 55 0;
];
