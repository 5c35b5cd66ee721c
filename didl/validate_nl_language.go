package didl

import (
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// languageTag allows no space around a code, except for one line break after it.
var languageTag = regexp.MustCompile(`^([a-z]{2,3})(-[a-zA-Z0-9]{2,8})*\n?$`)

func (v *nlValidator) checkLanguages(mods *etree.Element) {
	for _, term := range modsChildren(mods, "language", "languageTerm") {
		match := languageTag.FindStringSubmatch(leadingText(term))
		if attr(term, "type") == "code" && (match == nil || !slices.Contains(languageCodes, match[1])) {
			v.warnf("", "nl-language", term, "the harvester does not know the language code %.60q, and removes it; use one of ISO 639-1 or 639-2 in lower case, such as nl or en-GB",
				leadingText(term))
		}
	}
}

// languageCodes holds ISO 639-1 and 639-2 as the harvester has them, which is without cnr. The list of
// golang.org/x/text/language would not do, because it also has all of ISO 639-3.
var languageCodes = strings.Fields(`
	aa aar ab abk ace ach ada ady ae af afa afh afr ain ak aka akk alb ale alg alt am amh an ang anp apa ar ara arc arg arm
	arn arp art arw as asm ast ath aus av ava ave awa ay aym az aze ba bad bai bak bal bam ban baq bas bat be bej bel bem
	ben ber bg bh bho bi bih bik bin bis bla bm bn bnt bo bod bos br bra bre bs btk bua bug bul bur byn ca cad cai car cat
	cau ce ceb cel ces ch cha chb che chg chi chk chm chn cho chp chr chu chv chy cmc co cop cor cos cpe cpf cpp cr cre crh
	crp cs csb cu cus cv cy cym cze da dak dan dar day de del den deu dgr din div doi dra dsb dua dum dut dv dyu dz dzo ee
	efi egy eka el ell elx en eng enm eo epo es est et eu eus ewe ewo fa fan fao fas fat ff fi fij fil fin fiu fj fo fon fr
	fra fre frm fro frr frs fry ful fur fy ga gaa gay gba gd gem geo ger gez gil gl gla gle glg glv gmh gn goh gon gor got
	grb grc gre grn gsw gu guj gv gwi ha hai hat hau haw he heb her hi hil him hin hit hmn hmo ho hr hrv hsb ht hu hun hup
	hy hye hz ia iba ibo ice id ido ie ig ii iii ijo ik iku ile ilo ina inc ind ine inh io ipk ira iro is isl it ita iu ja
	jav jbo jpn jpr jrb jv ka kaa kab kac kal kam kan kar kas kat kau kaw kaz kbd kg kha khi khm kho ki kik kin kir kj kk kl
	km kmb kn ko kok kom kon kor kos kpe kr krc krl kro kru ks ku kua kum kur kut kv kw ky la lad lah lam lao lat lav lb lez
	lg li lim lin lit ln lo lol loz lt ltz lu lua lub lug lui lun luo lus lv mac mad mag mah mai mak mal man mao map mar mas
	may mdf mdr men mg mga mh mi mic min mis mk mkd mkh ml mlg mlt mn mnc mni mno moh mon mos mr mri ms msa mt mul mun mus
	mwl mwr my mya myn myv na nah nai nap nau nav nb nbl nd nde ndo nds ne nep new ng nia nic niu nl nld nn nno no nob nog
	non nor nqo nr nso nub nv nwc ny nya nym nyn nyo nzi oc oci oj oji om or ori orm os osa oss ota oto pa paa pag pal pam
	pan pap pau peo per phi phn pi pl pli pol pon por pra pro ps pt pus qaa qtz qu que raj rap rar rm rn ro roa roh rom ron
	ru rum run rup rus rw sa sad sag sah sai sal sam san sas sat sc scn sco sd se sel sem sg sga sgn shn si sid sin sio sit
	sk sl sla slk slo slv sm sma sme smi smj smn smo sms sn sna snd snk so sog som son sot spa sq sqi sr srd srn srp srr ss
	ssa ssw st su suk sun sus sux sv sw swa swe syc syr ta tah tai tam tat te tel tem ter tet tg tgk tgl th tha ti tib tig
	tir tiv tk tkl tl tlh tli tmh tn to tog ton tpi tr ts tsi tsn tso tt tuk tum tup tur tut tvl tw twi ty tyv udm ug uga
	uig uk ukr umb und ur urd uz uzb vai ve ven vi vie vo vol vot wa wak wal war was wel wen wln wo wol xal xh xho yao yap
	yi yid yo yor ypk za zap zbl zen zgh zh zha zho znd zu zul zun zxx zza`)
