// Draws the three channels of a micro-cube from its .npy file.
import { all } from './dom.js';
import { fetchOwn } from './live.js';

/** Those that are unfolded and not yet drawn. */
export function showCubes() {
  all('details[open] [data-cube]:not([data-drawn])').forEach(showCube);
}

/** @param {HTMLElement} element */
async function showCube(element) {
  element.dataset.drawn = '';
  const file = await (await fetchOwn(element.dataset.cube ?? '')).arrayBuffer();
  const values = new Float32Array(file, 10 + new DataView(file).getUint16(8, true));
  const size = Math.round(Math.cbrt(values.length / 3));
  const slider = element.querySelector('input');
  const output = element.querySelector('output');
  if (!slider || !output) return;
  const channels = [...element.querySelectorAll('canvas')].map((canvas, index) => {
    canvas.width = canvas.height = size;
    const cells = values.subarray(index * size ** 3, (index + 1) * size ** 3);
    const sorted = cells.toSorted();
    return {
      canvas,
      cells,
      low: Math.min(0, sorted[Math.floor(0.01 * sorted.length)]),
      high: sorted[Math.floor(0.998 * sorted.length)],
    };
  });
  const draw = () => {
    output.value = `${slider.value} of ${size}`;
    for (const { canvas, cells, low, high } of channels) {
      const image = new ImageData(size, size);
      cells.subarray((slider.valueAsNumber - 1) * size ** 2, slider.valueAsNumber * size ** 2).forEach((value, at) => {
        image.data.fill((255 * (value - low)) / (high - low), 4 * at, 4 * at + 3);
        image.data[4 * at + 3] = 255;
      });
      canvas.getContext('2d')?.putImageData(image, 0, 0);
    }
  };
  Object.assign(slider, { max: size, value: size / 2 });
  slider.addEventListener('input', draw);
  draw();
}
