//! The choice of kernel for a field on this processor.

use super::KernelUser;
#[cfg(target_arch = "x86_64")]
use super::avx2;
use crate::field::Scalars;

#[derive(Clone, Debug)]
pub(crate) enum Selection {
    Portable(Scalars),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Selection),
}

impl Selection {
    pub(crate) fn fastest(scalars: &Scalars) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(selection) = avx2::Selection::new(scalars) {
            return Self::Avx2(selection);
        }
        Self::Portable(scalars.clone())
    }

    pub(crate) fn serve<U: KernelUser>(&self, user: U) -> U::Output {
        match self {
            Self::Portable(Scalars::Prime(kernel)) => user.run(kernel),
            Self::Portable(Scalars::Binary(kernel)) => user.run(kernel),
            Self::Portable(Scalars::OddExtension(kernel)) => user.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(selection) => selection.serve(user),
        }
    }
}
