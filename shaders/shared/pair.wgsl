// Arithmetic on unevaluated sums of two f32, after Dekker and Knuth: about 46 bits.

struct Pair {
  high: Lanes,
  low: Lanes,
}

// Compilers treat floats as real numbers and cancel the error terms. They cannot see through a zero read at run time.
fn kept(x: Lanes) -> Lanes {
  return bitcast<Lanes>(bitcast<LaneBits>(x) | LaneBits(opaqueZero()));
}

// For |a| >= |b|.
fn orderedSum(a: Lanes, b: Lanes) -> Pair {
  let sum = kept(a + b);
  return Pair(sum, kept(b - kept(sum - a)));
}

fn exactSum(a: Lanes, b: Lanes) -> Pair {
  let sum = kept(a + b);
  let fromB = kept(sum - a);
  return Pair(sum, kept(kept(a - kept(sum - fromB)) + kept(b - fromB)));
}

// Halves of 12 bits, whose products are exact with or without a fused multiply-add. Rounding by bits cannot overflow.
fn halves(x: Lanes) -> Pair {
  let high = bitcast<Lanes>((bitcast<LaneBits>(x) + LaneBits(0x800u)) & LaneBits(0xfffff000u));
  return Pair(high, kept(x - high));
}

fn exactProduct(a: Lanes, b: Lanes) -> Pair {
  let product = kept(a * b);
  let x = halves(a);
  let y = halves(b);
  return Pair(product, kept(kept(kept(kept(x.high * y.high - product) + x.high * y.low) + x.low * y.high) + x.low * y.low));
}

fn pairSum(a: Pair, b: Pair) -> Pair {
  let sum = exactSum(a.high, b.high);
  return orderedSum(sum.high, kept(sum.low + (a.low + b.low)));
}

fn pairDifference(a: Pair, b: Pair) -> Pair {
  return pairSum(a, Pair(-b.high, -b.low));
}

fn pairSelect(otherwise: Pair, chosen: Pair, condition: bool) -> Pair {
  return Pair(select(otherwise.high, chosen.high, condition), select(otherwise.low, chosen.low, condition));
}

fn pairProduct(a: Pair, b: Pair) -> Pair {
  let product = exactProduct(a.high, b.high);
  return orderedSum(product.high, kept(product.low + (a.high * b.low + a.low * b.high)));
}

fn pairQuotient(a: Pair, b: Pair) -> Pair {
  let guess = kept(a.high / b.high);
  let remainder = pairDifference(a, pairProduct(b, Pair(guess, Lanes())));
  return orderedSum(guess, kept(remainder.high / b.high));
}
