package pii

import (
	"strconv"
	"strings"
	"sync"

	"triager/detectors/internal/ascii"
)

// ibanLengths is the length of an IBAN in each country that issues them (ISO 13616).
var ibanLengths = sync.OnceValue(func() map[string]int {
	lengths := map[string]int{}
	for entry := range strings.FieldsSeq(`AD24 AE23 AL28 AO25 AT20 AZ28 BA20 BE16 BF28 BG22 BH22 BI27 BJ28 BR29 BY28 CF27 CG27 CH21 CI28
		CM27 CR22 CV25 CY28 CZ24 DE22 DJ27 DK18 DO28 DZ26 EE20 EG29 ES24 FI18 FK18 FO18 FR27 GA27 GB22 GE22 GI23 GL18 GQ27 GR27
		GT28 GW25 HN28 HR21 HU28 IE22 IL23 IQ23 IR26 IS26 IT27 JO30 KM27 KW30 KZ20 LB28 LC32 LI21 LT20 LU20 LV21 LY25 MA28 MC27
		MD24 ME22 MG27 MK19 ML28 MN20 MR27 MT31 MU30 MZ25 NE28 NI28 NL18 NO15 OM23 PK24 PL28 PS29 PT25 QA29 RO24 RS22 RU33 SA24
		SC31 SD18 SE24 SI19 SK24 SM27 SN28 SO23 ST25 SV28 TD27 TG28 TL23 TN24 TR26 UA29 VA22 VG24 XK20 YE30`) {
		lengths[entry[:2]], _ = strconv.Atoi(entry[2:])
	}
	return lengths
})

func (c *search) findIBAN(start, wordEnd int) int {
	text := c.text
	if wordEnd-start > 8 && strings.EqualFold(text[start:start+4], "iban") {
		start += 4
	}
	if wordEnd-start < 4 || !ascii.Alpha.All(text[start:start+2]) || !ascii.Digits.All(text[start+2:start+4]) {
		return 0
	}
	length := ibanLengths()[strings.ToUpper(text[start:start+2])]
	compact, end := make([]byte, 0, 34), start
	for ; end < len(text) && len(compact) < length; end++ {
		if ascii.Alnum[text[end]] {
			compact = append(compact, text[end])
		} else if text[end] != ' ' && text[end] != '-' || !ascii.Alnum.At(text, end+1) {
			break
		}
	}
	if length == 0 || len(compact) < length {
		return 0
	}
	written := string(compact)
	if oneCase := written == strings.ToUpper(written) || written == strings.ToLower(written); !oneCase || ascii.Alnum.At(text, end) || mod97(written[4:]+written[:4]) != 1 {
		// Its groups must not be taken for a card or a phone number.
		if ascii.Digits.Count(text[start:end]) >= length-8 {
			return ascii.Alnum.Skip(text, end)
		}
		return 0
	}
	return c.add(start, end, "iban", IBAN, certain)
}
