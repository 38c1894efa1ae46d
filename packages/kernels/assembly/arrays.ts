/** An array of i32 at an address. It does not know its length. */
@unmanaged
export class Ints {
  [key: number]: i32;

  // @inline
  @operator("[]")
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((index as usize) << 2));
  }

  // @inline
  @operator("[]=")
  set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((index as usize) << 2), value);
  }

  // @inline
  four(index: i32): v128 {
    return v128.load(changetype<usize>(this.from(index)));
  }

  /** The same array without its first `index` elements. */
  // @inline
  from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((index as usize) << 2));
  }
}

/** An array of f64 at an address. */
@unmanaged
export class Reals {
  [key: number]: f64;

  // @inline
  @operator("[]")
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((index as usize) << 3));
  }

  // @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((index as usize) << 3), value);
  }

  // @inline
  from(index: i32): Reals {
    return changetype<Reals>(changetype<usize>(this) + ((index as usize) << 3));
  }
}

/** An array of i8 at an address. */
@unmanaged
export class Bytes {
  [key: number]: i32;

  // @inline
  @operator("[]")
  get(index: i32): i32 {
    return load<i8>(changetype<usize>(this) + (index as usize));
  }

  // @inline
  @operator("[]=")
  set(index: i32, value: i32): void {
    store<i8>(changetype<usize>(this) + (index as usize), value);
  }
}
