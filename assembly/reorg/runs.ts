// Moving runs of adjacent bytes. On a shared memory `memory.copy` is a call into the engine, and far slower.

/** Any number of bytes, between ranges that may overlap. */
export function moveBytes(output: usize, input: usize, count: usize): void {
  if (count < 16) {
    if (count >= 8) moveEnds<u64>(output, input, count);
    else if (count >= 4) moveEnds<u32>(output, input, count);
    else if (count >= 2) moveEnds<u16>(output, input, count);
    else if (count == 1) store<u8>(output, load<u8>(input));
    return;
  }
  // The loops leave out a partial vector at one end, and may overwrite its source.
  const first = v128.load(input);
  const last = v128.load(input + count - 16);
  if (output - input >= count) {
    let i: usize = 16;
    for (; i + 64 <= count; i += 64) moveFourVectors(output + i, input + i);
    for (; i + 16 < count; i += 16) v128.store(output + i, v128.load(input + i));
  } else {
    let i = count - 16;
    for (; i >= 64; i -= 64) moveFourVectors(output + i - 64, input + i - 64);
    for (; i > 16; i -= 16) v128.store(output + i - 16, v128.load(input + i - 16));
  }
  v128.store(output, first);
  v128.store(output + count - 16, last);
}


@inline
function moveFourVectors(output: usize, input: usize): void {
  const first = v128.load(input);
  const second = v128.load(input, 16);
  const third = v128.load(input, 32);
  const fourth = v128.load(input, 48);
  v128.store(output, first);
  v128.store(output, second, 16);
  v128.store(output, third, 32);
  v128.store(output, fourth, 48);
}

/** From one to two `T`s of bytes, as two moves that overlap in the middle. */
@inline
function moveEnds<T>(output: usize, input: usize, count: usize): void {
  const first = load<T>(input);
  if (count > sizeof<T>()) store<T>(output + count - sizeof<T>(), load<T>(input + count - sizeof<T>()));
  store<T>(output, first);
}

/** A stride is in bytes. Run `i` is read at step `i`, or at step `indices[i]` if there are indices. */
function copyRunsOf<T>(
  output: usize,
  outputStride: usize,
  input: usize,
  inputStride: usize,
  indices: usize,
  count: usize,
  runBytes: usize,
): void {
  for (let i: usize = 0; i < count; i++, output += outputStride) {
    const source = input + (indices ? load<usize>(indices + 4 * i) : i) * inputStride;
    if (isVector<T>() && runBytes > 32) moveBytes(output, source, runBytes);
    else moveEnds<T>(output, source, runBytes);
  }
}

export function copyRuns(
  output: usize,
  outputStride: usize,
  input: usize,
  inputStride: usize,
  indices: usize,
  count: usize,
  runBytes: usize,
): void {
  if (runBytes >= 16) copyRunsOf<v128>(output, outputStride, input, inputStride, indices, count, runBytes);
  else if (runBytes >= 8) copyRunsOf<u64>(output, outputStride, input, inputStride, indices, count, runBytes);
  else if (runBytes >= 4) copyRunsOf<u32>(output, outputStride, input, inputStride, indices, count, runBytes);
  else if (runBytes >= 2) copyRunsOf<u16>(output, outputStride, input, inputStride, indices, count, runBytes);
  else if (runBytes == 1) copyRunsOf<u8>(output, outputStride, input, inputStride, indices, count, 1);
}

/** Writes the runs `indices[0]`, `indices[1]`, ... of the input one after another. */
export function gatherRuns(output: usize, input: usize, indices: usize, count: usize, runBytes: usize): void {
  copyRuns(output, runBytes, input, runBytes, indices, count, runBytes);
}

export function fillFloats(output: usize, value: f32, count: usize): void {
  const values = f32x4.splat(value);
  const end = output + 4 * count;
  for (; output + 32 <= end; output += 32) {
    v128.store(output, values);
    v128.store(output, values, 16);
  }
  for (; output < end; output += 4) store<f32>(output, value);
}
