// The TSO search, slow and plain: every tile is tried, and every transfer of it is priced on its own.
import type { Hardware, Layer, PlanOptions } from "xann/npu";

const { ceil, floor, min, max } = Math;
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

/** [start, size] of each piece. With full edges the last keeps its size. */
function pieces(start: number, length: number, size: number, full: boolean) {
  return upTo(ceil(length / size)).map((i) => [
    start + (i - 1) * size,
    full ? size : min(size, length - (i - 1) * size),
  ]);
}

/** The least time by the cost model of `options`, in microseconds. Full edges are for ungrouped and depthwise layers. */
export function exhaustiveTime(layer: Layer, npu: Hardware, options: PlanOptions): number {
  const { tles } = npu;
  const divisors = upTo(tles).filter((count) => tles % count === 0);
  const byPartition = { KS: [1], OFM: [tles], "KS&OFM": divisors.length > 2 ? divisors.slice(1, -1) : divisors };
  const search = (schedules: string[]) => {
    let best = Infinity;
    for (const rowSlices of options.partition ? byPartition[options.partition] : divisors)
      for (const schedule of schedules)
        for (const rows of upTo(ceil(layer.outputHeight / rowSlices)))
          for (const columns of upTo(layer.outputWidth))
            for (const channels of upTo(layer.inputChannels / layer.groups))
              best = min(best, timeOf(layer, npu, options, { rowSlices, schedule, rows, columns, channels }));
    return best;
  };
  const best = search(options.schedule ? [options.schedule] : ["IS", "OS", "WS"]);
  return best < Infinity ? best : search(["OS"]);
}

function timeOf(layer: Layer, npu: Hardware, options: PlanOptions, { rowSlices, schedule, rows, columns, channels }) {
  const { inputHeight: H, inputWidth: L, outputHeight: R, outputWidth: C, outputChannels: M, groups } = layer;
  const N = layer.inputChannels / groups;
  const full = options.edges === "full";
  const depthwise = groups > 1 && groups === M && N === 1;
  const [size, taps] = [npu.dataBits / 8, layer.kernelHeight * layer.kernelWidth];
  const height = (outputs) => (outputs - 1) * layer.strideY + (layer.kernelHeight - 1) * (layer.dilationY ?? 1) + 1;
  const width = (outputs) => (outputs - 1) * layer.strideX + (layer.kernelWidth - 1) * (layer.dilationX ?? 1) + 1;
  const [sliceRows, sliceFilters] = [ceil(R / rowSlices), ceil((M * rowSlices) / npu.tles)];

  const planes = floor(npu.inputBufferBytes / (height(rows) * width(columns) * size));
  const share = min(ceil(sliceFilters / npu.tltsPerTle), depthwise ? planes : M / groups);
  const byWeights = floor(npu.weightBufferBytes / ((schedule === "WS" ? N : channels) * taps * size));
  const filters = min(share, byWeights, floor((8 * npu.outputBufferBytes) / (rows * columns * npu.sumBits)));
  if (channels > planes || filters < 1 || (schedule === "IS" && filters < share)) return Infinity;

  const runs = (count, elements) =>
    count *
    ((elements * size) / npu.bandwidthGBps +
      (options.cost === "volume" ? 0 : ceil((elements * size) / npu.burstBytes) * npu.casNs));
  const box = (n, h, w, planeHeight, planeWidth) => {
    if (w < planeWidth) return runs(n * h, w);
    return h < planeHeight ? runs(n, h * w) : runs(1, n * h * w);
  };
  const weights = (m, n) => (n === N ? runs(1, m * n * taps) : runs(m, n * taps));
  const fetched = (start, length, extent) =>
    full ? min(length, extent) : max(0, min(extent, start + length) - max(0, start));
  const groupOf = (filter) => min(groups - 1, floor((filter * groups) / M));
  const filterTiles = (start, length) =>
    groups === 1 || depthwise
      ? pieces(start, length, filters, full)
      : pieces(0, M, M / groups, false).flatMap(([first, count]) =>
          pieces(max(first, start), max(0, min(first + count, start + length) - max(first, start)), filters, false),
        );

  let ns = 0;
  const addResult = (m, r, c) => {
    const cycles =
      m * (full ? ceil(N / channels) * channels : N) * ceil((r * c * taps) / ((npu.macsPerCycle * 2) / size));
    ns += box(m, r, c, R, C) + cycles / (npu.tles * npu.tltsPerTle * npu.clockGHz);
  };
  for (const [top, rowCount] of pieces(0, full ? rowSlices * sliceRows : R, sliceRows, false))
    for (const slice of pieces(0, full ? (npu.tles / rowSlices) * sliceFilters : M, sliceFilters, false))
      filterTiles(...slice).forEach(([first, m], core, all) => {
        const shared = npu.multicast && core % npu.tltsPerTle > 0 && groupOf(all[core - 1][0]) === groupOf(first);
        if (schedule === "WS") ns += weights(m, N);
        for (const [y, r] of pieces(top, rowCount, rows, full))
          for (const [x, c] of pieces(0, C, columns, full)) {
            const h = fetched(y * layer.strideY - layer.padTop, height(r), H);
            const w = fetched(x * layer.strideX - layer.padLeft, width(c), L);
            for (const [, n] of pieces(0, N, channels, full)) {
              if (depthwise || !shared) ns += box(depthwise ? m : n, h, w, H, L);
              if (schedule !== "WS") ns += weights(m, n);
            }
            if (!full) addResult(m, r, c);
          }
      });
  for (let i = 0; full && i < ceil(M / filters) * ceil(R / rows) * ceil(C / columns); i++)
    addResult(filters, rows, columns);
  return ns / 1000;
}
