//! The words for billing periods, in the interface's languages, Italian and Dutch.

use crate::Unit;

/// What a word of a plan's name says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    /// A period by itself, as "monthly" is.
    Period(Unit),
    /// A period only after a count or a lead, as "months" is: "Class of the Year" keeps its word.
    /// It is this many of the unit.
    Span(u32, Unit),
    /// Part of a period that follows it, as "billed" and "per" are.
    Lead,
    Other,
}

/// Japanese has no spaces, so these are found anywhere in a name. Longer ones come first.
#[rustfmt::skip]
pub(super) const JAPANESE: &[&str] = &[
    "月額払い", "年額払い", "月間契約", "年間契約", "月払い", "年払い", "月契約", "年契約", "月額", "年額", "月払", "年払",
    "月間", "年間", "毎月", "毎年",
];

#[rustfmt::skip]
pub(super) fn classify(word: &str) -> Word {
    match word {
        "hourly" | "stündlich" => Word::Period(Unit::Hour),
        "daily" | "täglich" | "diario" | "diário" | "diaria" | "diária" | "quotidien" | "giornaliero" | "dagelijks"
        | "दैनिक" | "يومي" => Word::Period(Unit::Day),
        "weekly" | "biweekly" | "fortnightly" | "wöchentlich" | "semanal" | "hebdomadaire" | "settimanale"
        | "wekelijks" | "साप्ताहिक" | "أسبوعي" | "الأسبوعي" | "الأسبوعية" => Word::Period(Unit::Week),
        "monthly" | "bimonthly" | "quarterly" | "biannual" | "biannually" | "semiannual" | "semiannually"
        | "monatlich" | "monatliche" | "monatliches" | "monatlicher" | "monatsabo" | "monatsplan" | "vierteljährlich"
        | "halbjährlich" | "mensual" | "mensualmente" | "trimestral" | "semestral" | "mensuel" | "mensuelle"
        | "mensuellement" | "trimestriel" | "trimestrielle" | "semestriel" | "semestrielle" | "mensal"
        | "mensalmente" | "mensile" | "mensilmente" | "trimestrale" | "semestrale" | "maandelijks" | "maandelijkse"
        | "maandabonnement" | "halfjaarlijks" | "मासिक" | "त्रैमासिक" | "तिमाही" | "شهري" | "شهرية" | "شهريا" | "شهرياً"
        | "شهريًا" | "الشهري" | "الشهرية" => Word::Period(Unit::Month),
        "yearly" | "annual" | "annually" | "jährlich" | "jährliche" | "jährliches" | "jährlicher" | "jaehrlich"
        | "jahresabo" | "jahresplan" | "anual" | "anualmente" | "annuel" | "annuelle" | "annuellement" | "annuale"
        | "annualmente" | "annuo" | "jaarlijks" | "jaarlijkse" | "jaarabonnement" | "वार्षिक" | "सालाना" | "سنوي"
        | "سنوية" | "سنويا" | "سنوياً" | "سنويًا" | "السنوي" | "السنوية" => Word::Period(Unit::Year),

        "hour" | "hours" => Word::Span(1, Unit::Hour),
        "day" | "days" | "tag" | "tage" | "día" | "días" | "dia" | "dias" | "jour" | "jours" | "giorni" | "dagen"
        | "दिन" | "يوم" | "أيام" => Word::Span(1, Unit::Day),
        "week" | "weeks" | "woche" | "wochen" | "semana" | "semanas" | "semaine" | "semaines" | "settimana"
        | "settimane" | "weken" => Word::Span(1, Unit::Week),
        "month" | "months" | "mo" | "monat" | "monate" | "mes" | "meses" | "mês" | "mois" | "mese" | "mesi" | "maand"
        | "maanden" | "माह" | "महीना" | "महीने" | "شهر" | "أشهر" => Word::Span(1, Unit::Month),
        "quarter" | "quartal" | "trimestre" | "kwartaal" => Word::Span(3, Unit::Month),
        "year" | "years" | "yr" | "jahr" | "jahre" | "año" | "años" | "ano" | "anos" | "an" | "ans" | "année"
        | "anno" | "anni" | "jaar" | "वर्ष" | "साल" | "سنة" | "عام" => Word::Span(1, Unit::Year),

        "billed" | "paid" | "per" | "every" | "half" | "semi" | "bi" | "je" | "por" | "al" | "cada" | "facturado"
        | "par" | "facturé" | "cobrado" | "ogni" | "प्रति" => Word::Lead,
        _ => Word::Other,
    }
}
