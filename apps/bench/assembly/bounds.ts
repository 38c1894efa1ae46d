// The loops that measure what WebAssembly can get from the machine. Each leaves a result, so that it is not removed.

/** Reads blocks `first` to `last` − 1 of 4 KiB each. */
export function stream(first: i32, last: i32, data: usize): void {
  let even = i32x4.splat(0);
  let odd = even;
  const start = data + 4096 * <usize>first;
  for (let at = start, end = data + 4096 * <usize>last; at < end; at += 64) {
    even = v128.xor(even, v128.xor(v128.load(at), v128.load(at, 32)));
    odd = v128.xor(odd, v128.xor(v128.load(at, 16), v128.load(at, 48)));
  }
  v128.store(start, v128.or(even, odd));
}

/** For each block, 1024 times six products and six sums of vectors, in chains that do not wait for each other. */
export function arithmetic(first: i32, last: i32, data: usize): void {
  const one = v128.load(data);
  let product0 = v128.load(data, 16);
  let product1 = v128.load(data, 32);
  let product2 = v128.load(data, 48);
  let product3 = v128.load(data, 64);
  let product4 = v128.load(data, 80);
  let product5 = v128.load(data, 96);
  let sum0 = product0;
  let sum1 = product1;
  let sum2 = product2;
  let sum3 = product3;
  let sum4 = product4;
  let sum5 = product5;
  for (let left = 1024 * (last - first); left > 0; left--) {
    product0 = f64x2.mul(product0, one);
    sum0 = f64x2.add(sum0, one);
    product1 = f64x2.mul(product1, one);
    sum1 = f64x2.add(sum1, one);
    product2 = f64x2.mul(product2, one);
    sum2 = f64x2.add(sum2, one);
    product3 = f64x2.mul(product3, one);
    sum3 = f64x2.add(sum3, one);
    product4 = f64x2.mul(product4, one);
    sum4 = f64x2.add(sum4, one);
    product5 = f64x2.mul(product5, one);
    sum5 = f64x2.add(sum5, one);
  }
  const products = v128.or(v128.or(product0, product1), v128.or(product2, product3));
  const sums = v128.or(v128.or(sum0, sum1), v128.or(sum2, sum3));
  const rest = v128.or(v128.or(product4, product5), v128.or(sum4, sum5));
  v128.store(data, v128.or(v128.or(products, sums), rest), 112);
}
