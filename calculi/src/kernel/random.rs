//! The one source of random numbers.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// The generator that `seed` and `stream` fix, on every machine.
pub(crate) fn seeded(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    random
}
