//! Which of the files dropped together are one source.

use std::collections::HashMap;

use plancompare_core::{Catalog, Error, Options, Plan, Vendor, normalize, sort};

use super::source::{Draft, File, Origin, inputs};

/// Replies of one vendor that add up to one list.
struct Batch {
    vendor: Vendor,
    files: Vec<File>,
    /// By id: each plan as its first file alone has it, and that file's index.
    plans: HashMap<String, (Plan, usize)>,
}

fn read(files: &[File], vendor: Option<Vendor>) -> Result<Catalog, Error> {
    let mut options = Options::default();
    options.vendor = vendor;
    normalize(&inputs(files), &options)
}

impl Batch {
    /// Whether `file` is a further page or detail, and not another version of what is here.
    fn is_continued_by(&self, file: &File, plans: &[Plan]) -> bool {
        let shared = || plans.iter().filter_map(|plan| Some((plan, self.plans.get(&plan.id)?)));
        let repeated = shared().filter(|(plan, (own, _))| *plan == own).count();
        if repeated > 1 && 2 * repeated > plans.len().min(self.plans.len()) {
            return false;
        }
        // Only the files that share a plan are read again, or many pages would take quadratic time.
        let sharing = sort::distinct(shared().map(|(_, &(_, index))| index));
        let files: Vec<_> =
            sharing.into_iter().map(|index| &self.files[index]).chain([file]).cloned().collect();
        let agrees = |all: Catalog| all.diagnostics.iter().all(|note| note.code != "conflicting-duplicate");
        files.len() == 1 || read(&files, None).is_ok_and(agrees)
    }

    fn add(&mut self, file: File, plans: Vec<Plan>) {
        for plan in plans {
            self.plans.entry(plan.id.clone()).or_insert((plan, self.files.len()));
        }
        self.files.push(file);
    }
}

/// One draft for each vendor among the files, and one for each catalog or unreadable file. Two versions
/// of one list stay apart, so that they can be compared.
pub(crate) fn sort_out(files: Vec<File>) -> Vec<Draft> {
    if files.len() == 1 {
        return vec![draft(files)];
    }
    let (mut batches, mut planless, mut alone) = (Vec::<Batch>::new(), Vec::new(), Vec::new());
    for file in files {
        if Catalog::from_json(&file.bytes).is_ok() {
            alone.push(vec![file]);
            continue;
        }
        let plans = read(std::slice::from_ref(&file), None).map(|own| own.plans).unwrap_or_default();
        let Some(vendor) = plans.first().map(|plan| plan.vendor) else {
            planless.push(file);
            continue;
        };
        let fits = |batch: &Batch| batch.vendor == vendor && batch.is_continued_by(&file, &plans);
        let index = batches.iter().position(fits).unwrap_or_else(|| {
            batches.push(Batch { vendor, files: Vec::new(), plans: HashMap::new() });
            batches.len() - 1
        });
        batches[index].add(file, plans);
    }
    // Products and stores hold no plan, and belong with every version of their vendor's prices.
    for file in planless {
        let mut is_used = false;
        for batch in &mut batches {
            if read(&[batch.files[0].clone(), file.clone()], Some(batch.vendor)).is_ok() {
                batch.files.push(file.clone());
                is_used = true;
            }
        }
        alone.extend((!is_used).then(|| vec![file]));
    }
    batches.into_iter().map(|batch| batch.files).chain(alone).map(draft).collect()
}

fn draft(files: Vec<File>) -> Draft {
    let label = match files.len() {
        1 => files[0].name.clone(),
        count => format!("{} and {} more", files[0].name, count - 1),
    };
    Draft::new(label, Origin::Files, files)
}
