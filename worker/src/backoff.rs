//! Pauses between attempts.

use std::time::Duration;

/// Pauses that double up to a limit, each shortened at random so that a thousand workers who lost
/// the coordinator together do not return together.
pub struct Backoff {
    next: Duration,
    longest: Duration,
}

impl Backoff {
    pub fn up_to(longest: Duration) -> Self {
        let next = Duration::from_millis(20).min(longest);
        Self { next, longest }
    }

    pub async fn pause(&mut self) {
        tokio::time::sleep(self.step()).await;
    }

    fn step(&mut self) -> Duration {
        let pause = self.next.mul_f64(rand::random_range(0.5..1.0));
        self.next = (2 * self.next).min(self.longest);
        pause
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_grow_to_the_limit_and_stay_scattered() {
        let mut backoff = Backoff::up_to(Duration::from_secs(10));
        let pauses: Vec<f64> = (0..100).map(|_| backoff.step().as_secs_f64()).collect();
        assert!(pauses[0] <= 0.02);
        assert!(
            pauses[10..]
                .iter()
                .all(|pause| (5.0..=10.0).contains(pause))
        );
        assert!(pauses[10..].iter().any(|&pause| pause != pauses[10]));
    }
}
