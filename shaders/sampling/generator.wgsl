// The twin of generator.ts, which says what each word is used for.

fn rotate(x: vec2u, by: vec2u) -> vec2u {
  return (x << by) | (x >> (32u - by));
}

// Two rounds of Threefry-4x32.
fn mixTwice(x: vec4u, by: vec4u) -> vec4u {
  var even = x.xz + x.yw;
  var odd = rotate(x.yw, by.xy) ^ even;
  even += odd.yx;
  odd = rotate(odd.yx, by.zw) ^ even;
  return vec4u(even.x, odd.y, even.y, odd.x);
}

fn threefry(index: vec2u, attempt: u32, key: vec2u) -> vec4u {
  let parity = key.x ^ key.y ^ 0x1bd11bdau;
  var x = vec4u(index + key, attempt, 0u);
  x = mixTwice(mixTwice(x, vec4u(10u, 26u, 11u, 21u)), vec4u(13u, 27u, 23u, 5u)) + vec4u(key.y, 0u, 0u, parity + 1u);
  x = mixTwice(mixTwice(x, vec4u(6u, 20u, 17u, 11u)), vec4u(25u, 10u, 18u, 20u)) + vec4u(0u, 0u, parity, key.x + 2u);
  return mixTwice(mixTwice(x, vec4u(10u, 26u, 11u, 21u)), vec4u(13u, 27u, 23u, 5u)) + vec4u(0u, parity, key.x, key.y + 3u);
}

// The high word of each 64-bit step times the index.
fn kronecker(index: vec2u, lowSteps: vec4u, highSteps: vec4u) -> vec4u {
  let half = vec4u(16u);
  let mask = vec4u(0xffffu);
  let lower = (index.x >> 16u) * (lowSteps & mask) + (((index.x & 0xffffu) * (lowSteps & mask)) >> half);
  let upper = (index.x & 0xffffu) * (lowSteps >> half) + (lower & mask);
  return (index.x >> 16u) * (lowSteps >> half) + (lower >> half) + (upper >> half) + index.x * highSteps + index.y * lowSteps;
}
