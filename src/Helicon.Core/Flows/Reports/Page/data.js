// Turns a chapter's samples into numbers. A picture is { across, down, values }, with the values running down each column in turn.
const element = id => document.getElementById(id);

// Everything from a file goes into the page through this, and so as text.
function make(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function tracesOf(view) {
  const bytes = bytesOf(view.halves), values = new Float64Array(bytes.length / 2);
  for (let i = 0; i < values.length; i++) {
    const high = bytes[2 * i + 1], exponent = (high >> 2) & 31, fraction = ((high & 3) << 8) | bytes[2 * i];
    const size = exponent === 31 ? NaN : exponent === 0 ? fraction / 2 ** 24 : (1024 + fraction) * (1 << exponent) / 2 ** 25;
    values[i] = (high & 128 ? -size : size) * view.scale;
  }
  return { across: view.across, down: view.down, values };
}

// Before, after and, where the traces correspond, their difference. What was not finite counts there as zero.
function viewsOf(chapter, sample) {
  const [before, after] = sample.views.map(tracesOf), sign = chapter.adds ? -1 : 1;
  return chapter.difference === null ? [before, after]
    : [before, after, { ...after, values: after.values.map((value, i) => sign * ((before.values[i] || 0) - (value || 0))) }];
}

// The 98th percentile of the magnitudes, leaving out mutes and dead traces.
function clipOf(...pictures) {
  const sizes = [];
  for (const { values } of pictures) {
    for (let i = 0, every = (values.length >> 16) | 1; i < values.length; i += every) {
      if (values[i]) sizes.push(Math.abs(values[i]));
    }
  }
  return sizes.length ? Float64Array.from(sizes).sort()[Math.floor(0.98 * (sizes.length - 1))] : 1;
}

// For each time, a factor that evens out the mean size of the live samples. It is at most 1000, so that silence stays silent.
function gainOf(...pictures) {
  const times = pictures[0].down.length, reach = Math.ceil(times / 25), sizes = new Float64Array(times), live = new Float64Array(times);
  for (const { values } of pictures) {
    values.forEach((value, i) => {
      if (value) {
        sizes[i % times] += Math.abs(value);
        live[i % times]++;
      }
    });
  }
  const means = sizes.map((_, time) => {
    let sum = 0, count = 0;
    for (let other = Math.max(0, time - reach); other < Math.min(times, time + reach + 1); other++) {
      const weight = reach + 1 - Math.abs(other - time);
      sum += weight * sizes[other];
      count += weight * live[other];
    }
    return sum / (count || 1);
  });
  const strongest = Math.max(...means);
  return means.map(size => size > 0 ? Math.min(1000, strongest / size) : 1);
}

const gained = (picture, gain) => ({ ...picture, values: picture.values.map((value, i) => value * gain[i % gain.length]) });

const energyOf = picture => picture.values.reduce((sum, value) => sum + (value * value || 0), 0);

// From dark blue through teal to yellow. It grows lighter all the way, so it reads in grey too.
const ramp = [[38, 24, 84], [48, 88, 148], [36, 150, 142], [122, 200, 88], [250, 230, 60]];

function colourOf(share) {
  const at = Math.min(0.9999, Math.max(0, share)) * (ramp.length - 1), low = Math.floor(at);
  return ramp[low].map((value, channel) => value + (at - low) * (ramp[low + 1][channel] - value));
}
