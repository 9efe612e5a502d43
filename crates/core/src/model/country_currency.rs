use crate::{Country, Currency};

/// Each currency, then the countries whose prices are usually in it. Countries that use two are left out.
const CURRENCIES: &str = "EUR AD AT AX BE BG BL CY DE EE ES FI FR GF GP GR HR IE IT LT LU LV MC ME MF MQ MT NL PM PT RE SI SK SM VA XK YT,\
    USD US AS BQ EC FM GU IO MH MP PR PW SV TC TL VG VI,INR IN,GBP GB GG IM JE,AUD AU CC CX KI NF NR TV,CAD CA,\
    NZD NZ CK NU PN TK,CHF CH LI,DKK DK FO GL,NOK NO SJ,XOF BF BJ CI GW ML NE SN TG,XAF CF CG CM GA GQ TD,\
    XCD AG AI DM GD KN LC MS VC,XPF NC PF WF,XCG CW SX,AED AE,AFN AF,ALL AL,AMD AM,AOA AO,ARS AR,AWG AW,AZN AZ,BAM BA,\
    BBD BB,BDT BD,BHD BH,BIF BI,BMD BM,BND BN,BOB BO,BRL BR,BSD BS,BTN BT,BWP BW,BYN BY,BZD BZ,CDF CD,CLP CL,CNY CN,\
    COP CO,CRC CR,CUP CU,CVE CV,CZK CZ,DJF DJ,DOP DO,DZD DZ,EGP EG,ERN ER,ETB ET,FJD FJ,FKP FK,GEL GE,GHS GH,GIP GI,\
    GMD GM,GNF GN,GTQ GT,GYD GY,HKD HK,HNL HN,HTG HT,HUF HU,IDR ID,ILS IL,IQD IQ,IRR IR,ISK IS,JMD JM,JOD JO,JPY JP,\
    KES KE,KGS KG,KHR KH,KMF KM,KRW KR,KWD KW,KYD KY,KZT KZ,LAK LA,LBP LB,LKR LK,LRD LR,LSL LS,LYD LY,MAD MA,MDL MD,\
    MGA MG,MKD MK,MMK MM,MNT MN,MOP MO,MRU MR,MUR MU,MVR MV,MWK MW,MXN MX,MYR MY,MZN MZ,NAD NA,NGN NG,NIO NI,NPR NP,\
    OMR OM,PEN PE,PGK PG,PHP PH,PKR PK,PLN PL,PYG PY,QAR QA,RON RO,RSD RS,RUB RU,RWF RW,SAR SA,SBD SB,SCR SC,SDG SD,\
    SEK SE,SGD SG,SHP SH,SLE SL,SOS SO,SRD SR,SSP SS,STN ST,SYP SY,SZL SZ,THB TH,TJS TJ,TMT TM,TND TN,TOP TO,TRY TR,\
    TTD TT,TWD TW,TZS TZ,UAH UA,UGX UG,UYU UY,UZS UZ,VES VE,VND VN,VUV VU,WST WS,YER YE,ZAR ZA,ZMW ZM";

/// The currency of each pair of letters, as its offset in [`CURRENCIES`] plus one.
const OFFSETS: [u16; 26 * 26] = {
    let (text, mut offsets) = (CURRENCIES.as_bytes(), [0; 26 * 26]);
    let (mut at, mut currency) = (0, 0);
    while at < text.len() {
        match text[at] {
            b',' => currency = at + 1,
            b' ' => offsets[letters_index(text[at + 1], text[at + 2])] = currency as u16 + 1,
            _ => {}
        }
        at += 1;
    }
    offsets
};

const fn letters_index(first: u8, second: u8) -> usize {
    (first - b'A') as usize * 26 + (second - b'A') as usize
}

impl Country {
    /// The currency that prices there are usually in; `None` where the country has no one currency.
    pub fn usual_currency(self) -> Option<Currency> {
        let &[first, second] = self.as_str().as_bytes() else { return None };
        let start = usize::from(OFFSETS.get(letters_index(first, second))?.checked_sub(1)?);
        Currency::read(CURRENCIES.get(start..start + 3)?)
    }
}
