import { cartesianGrid } from 'gnomon-ode/parallel';

/** Longer than a ring between two threads, and than what MPI sends eagerly. */
export const LONG = 100_003;

/** The number of entries of the padded box that are not the global index that they should be. */
function haloFaults(comm, size, periodic, { width, fields, corners }) {
  const grid = cartesianGrid(comm, { size, periodic });
  const total = size.reduce((a, b) => a * b);
  const whole = Float64Array.from({ length: total * fields }, (_, k) => k + 1);
  const own = grid.slice(whole);
  const halo = grid.halo({ width, fields, corners });
  const padded = halo.fill(own);
  let faults = grid.gather(own)?.filter((x, k) => x !== whole[k]).length ?? 0;
  const visit = (local) => {
    const axis = local.length;
    if (axis < size.length) {
      for (let i = -width; i < grid.shape[axis] + width; i++) visit([...local, i]);
      return;
    }
    const beyond = local.filter((i, k) => i < 0 || i >= grid.shape[k]).length;
    const global = local.map((i, k) => {
      const index = grid.start[k] + i;
      return periodic[k] ? (index + size[k]) % size[k] : index;
    });
    const filled = global.every((i, k) => i >= 0 && i < size[k]) && (corners || beyond < 2);
    const cell = global.reduceRight((sum, i, k) => sum * size[k] + i, 0);
    const at = local.reduce((sum, i, k) => sum + i * halo.strides[k], halo.origin);
    for (let f = 0; f < fields; f++) {
      if (padded[at + f] !== (filled ? cell * fields + f + 1 : 0)) faults++;
    }
  };
  visit([]);
  return comm.sum(faults);
}

/** Every call of a communicator, as each rank saw it. */
export function messages(comm) {
  const { rank, size } = comm;
  const reduced = (operation) => {
    const values = Float64Array.of(rank, -rank, 0.1 * 3 ** rank);
    comm.reduce(values, operation);
    return [...values];
  };
  const news = new Float64Array(LONG).fill(rank + 0.5);
  comm.broadcast(news, size - 1);
  const inbox = [LONG, 0, 2].map((length) => new Float64Array(length));
  const letters = inbox.map((values, k) => values.map((_, i) => rank + 10 * k + 100 * i));
  comm.exchange(
    letters.map((values) => ({ rank: (rank + 1) % size, values })),
    inbox.map((values) => ({ rank: (rank + size - 1) % size, values })),
  );
  const sender = (rank + size - 1) % size;
  const garbled = inbox.flatMap((values, k) => [
    ...values.filter((x, i) => x !== sender + 10 * k + 100 * i),
  ]);
  const seen = [
    comm.sum(rank + 1),
    comm.maximum(-rank),
    comm.maximum(rank === size - 1 ? NaN : 1),
    ...reduced('min'),
    news[0] + news[LONG - 1],
    garbled.length,
    ...reduced('sum'),
  ];
  return {
    seen: comm.gather(seen)?.map((each) => [...each]),
    gathered: comm.gather(new Array(rank).fill(rank))?.map((each) => [...each]),
    haloFaults: [
      haloFaults(comm, [19], [true], { width: 3, fields: 1, corners: false }),
      haloFaults(comm, [7, 6], [true, false], { width: 2, fields: 3, corners: true }),
      haloFaults(comm, [5, 5], [true, true], { width: 1, fields: 1, corners: true }),
      haloFaults(comm, [4, 5, 6], [false, true, true], { width: 1, fields: 2, corners: false }),
      haloFaults(comm, [4, 5, 6], [true, false, true], { width: 2, fields: 1, corners: true }),
    ],
  };
}
