package pii

// functionWords are never part of a name, though a sentence may start with them.
const functionWords = `a aber about above after again against al all almost also although always am among an and another any anyone anything are as ask
	at att auf aus avec be because been before bei being below besides between bitte bonjour both but by call can cannot ce ces
	cette che ciao com comment como con could cuál czy cómo danke dans das dear december del dem den der des det did die diese
	dieser dieses do does doing done down du during each een eight ein eine einem einen einer either el elle else em en er es est
	esta este estos et even ever every everyone everything false february few five for four friday from further für gli gracias
	grazie had hallo has have having he hello her here hers het hey hi hier him his hola how however i ich if ihr ik il ils im in
	instead into is ist it its jag jak january je jest july just la las le les let lo los ma madam mais many march maybe me mein
	meine merci meu mi might minha mit mon monday more most much must my nach neither never nicht nie niet nine no nobody non none
	nor not nothing nous november now null não obrigado och october oder of off often oh ok okay olá on once one only onto or os
	other others otherwise ou our out over para perhaps pero please por pour que quel quelle questa questo qui qué rather same
	saturday se september seven shall she should si sie sin since sind sir six so som some someone something sometimes sono sorry
	still string su such sunday sur sure sí tell ten than thank thanks that the their them then there therefore these they this
	those though three through thursday thus to today together tomorrow too true tu tuesday two um uma un una und under une unknown
	unless unos until up upon us very você voici von voor vous warum was we wednesday well wenn wer were what whatever when whenever
	where whereas whether which while who whom whose why wie wir with within without wo would y yes yesterday yet yo you your zij
	zum zur в вот вы да для если и из как мы на не нет но он она они по при привет спасибо также ты что это я`

// thingWords end the name of a place, a body or an idea, whoever it is named after.
const thingWords = `academy act agency airlines airport airways algorithm apt arena associates association ave avenue award awards bank bay beach
	blvd boulevard bridge bros brothers building canyon capital cathedral center centre channel church circle city clinic club co
	college committee company consulting corp corporation council county court creek crescent cup day department district drive
	effect enterprises equation express falls festival flat forest fort foundation fund gallery garden gardens gmbh group hall
	harbor harbour heights highway hill hills holdings hospital hotel house inc industries institute insurance international
	investments island islands isle journal lab labs lake lane law league library llc llp lodge ltd mall market medal media memorial
	method model motors mountain mountains museum national network ocean optimizer palace park parkway partners party
	pharmaceuticals place plaza plc prize province rd region republic resort restaurant river road school sea services show society
	software solutions springs square st stadium state states station store street studio studios suite syndrome systems team
	technologies terrace theater theatre theorem tower town trust university valley ventures village way`

// placeLeads start such a name.
const placeLeads = `avenida avenue boulevard calle cape downtown east fort hotel hurricane lake las los mount mt new north northeast northwest
	piazza plaza port puerto rio rua rue río saint sainte san sankt santa santo sao south southeast southwest st storm são ul ulica
	via viale villa west`

// everydayWords are often capitalised in headings and lists. Plurals and words with telling endings need no entry.
const everydayWords = `ability able abstract accept access account accuracy accurate achieve across action active actor actual adapt add address adjust
	admin adopt adult advance advantage advice affect age agent agree ahead aid aim air alert align allow alpha alright alter amount
	analysis analyst analyze ancient angle animal annual answer app appeal appendix apple apply approach area argue arm army array
	arrow article artist arts aspect assert assess asset assign assist assistant assume attach attack attempt attend audio audit
	author auto average avoid aware baby back background bad bag bake balance band bar base basic basis batch battery battle bean
	bear beat beauty become bed beef beer begin behavior belief benefit beta better beyond big binary bio bit blend block blog blood
	blue board boat body boil bold bond bonus book boolean boost boot border boss bot bottom bowl box boy brain branch brand bread
	break breakfast brief bright bring browser budget buffer bug build bullet bus butter button buy byte cache cake calculate
	calendar calm camera camp campaign cancel cancer candidate car carbon card care career carry cart case cash cast cat catch
	category cause cell central century chain chair challenge change chapter character charge chart chat cheap check cheese chef
	chemical chicken chief child children chip chocolate choice choose chorus cite citizen civil claim class classic clause clean
	clear click client climate clock clone close cloud cluster coach coast code coffee cold collect color colour column combine come
	comfort command commerce commit common compare compile complete complex component compute computer concept concern concurrency
	conduct config configure confirm conflict congress connect cons consider console constant consult consumer contact content
	context continue contract contrast control convert cookie cool copy copyright core corner corporate correct cost count counter
	country couple course cover craft cream create creator credit crew crime crisis criteria critical crown culture curator currency
	current curve custom customer cut cyber cycle daily damage dance danger dark dashboard data database dataset date dead deadline
	deal death debate debt debug decide decimal deep default defense define degree delay delete deliver delivery delta demand demo
	deploy depth describe desert design desk dessert detail detect determine develop developer device diagram dialog dialogue
	dictionary diet different digital dinner direct director directory disclaimer discount discover discovery discuss disease dish
	disk display divide doctor document dog dollar domain door double download draft dragon drama draw dream dress drink driver drop
	dry due duty dynamic eagle early earth ease eastern easy eat economic economy edge edit editor efficiency efficient effort egg
	electric element elite email empire employee empty enable encourage end enemy energy engage engine engineer enhance enjoy ensure
	enter enterprise entry episode equal era error escape essay essential establish estate estimate ethical ethics evaluate event
	evil exact exam examine example except exchange execute exercise exit expand expect expense expert explain explore export extend
	external extra extract eye face fact factor factory fail failure fair fall family fan fantasy far farm fashion fast fat father
	fault fear feature federal fee feed feedback feel female fetch fight figure file fill film filter final finance financial find
	fine finish fire firm first fish fit fix flag flash flight float floor flour flow flower fly focus fold folder follow font food
	foot football force foreign forget fork form formal format formula forum forward found founder frame framework free freedom
	frequency fresh friend front fruit fuel full fun future gain galaxy game gap garlic gas gate gateway gather gender general
	generate generator generic genre get ghost giant gift girl give given global go goal god golden golf good got grade graduate
	grammar grand graph graphic great grid ground grow growth guard guest guide guitar habit hair half hand handle handler happy
	hard hardware hash head header headline health healthy heart heat heaven heavy height help helper hero hidden hide high
	highlight hint historic history hit hold holiday holy home honey hook horror horse host hot hour hub human humor hybrid ice icon
	idea ideal identify ignore image imagine impact implement import important improve inbox include income increase independent
	index individual industrial industry info inform initial inner input insert inside insight install integer integrate intent
	interest interface internal internet interview intro introduce invalid inventory invest invite invoice iron issue item iterate
	job join joint joke journey judge juice jump junior justice keep kernel key keyword kid kill kind kingdom kit kitchen know
	knowledge label labor lady land language laptop large last late later launch layer layout lazy lead leader learn leave lecture
	left legacy legal legend lemon length less lesson letter level leverage liberty license life light like limit line linear link
	lion liquid list listen literature live load loan local lock log logger logic login logo look loop lord loss lost low lower luck
	lunch machine macro mad made magazine magic mail main maintain major make maker male man manage manager manual map margin marker
	mass master match material math matrix matter maximum mayor meal mean measure meat medical medicine medium meet member memory
	men mental menu merge message meta metal metric micro middle military milk mind mini minimum minister minor minute mirror mix
	mobile mock mode modern modify module money monitor monster month mood moral morning mother motor mouse move movie multi
	multiple music musical mystery myth name narrator natural nature navigate navy near need net neural neutral news next nice night
	node noise normal northern note notebook notice noun novel nuclear number nurse object observe obtain offer office officer
	official oil old online open opera operator optimal optimize optional orange order organic origin original outcome outline
	output outside oven overall overview owner pack package paid pain paint pair panel paper paragraph parallel parameter parent
	parse parser part partner pass passage password past pasta paste patch path patient pattern pause pay peace peak people pepper
	percent perfect perform period person personal pet phase philosophy phone photo phrase physical physics piano pick picture pie
	piece pilot pink pipeline pitch pixel pizza plain plan plane planet plant plastic plate platform play player plot plug plugin
	plus poem poetry point police policy political poll pool poor pop popular port portal portfolio post poster pot potential power
	practical practice predict prefer preheat premium prepare present president press prevent preview primary prime prince princess
	principal principle print prior privacy private pro problem procedure process processor produce product professional profile
	profit program progress project promise promote prompt proof proper property proposal pros protect protein protocol provide
	provider proxy public publish pull purchase pure purple purpose push put puzzle quantum quarter queen query quest queue quick
	quiet quit quiz quote race radio rain raise random range rank rapid rate ratio raw reach read reader ready real reason recall
	receipt receive recent recipe recipient recognize recommend record recovery red reduce refer reflect reform refresh refund
	regards regional register regular reject relax release rely remember remote remove render rent repair repeat replace reply
	report repository request require research reserve reset resolve resource respect respond response rest restart result resume
	retail retrieve retry return revenue reverse review revise reward rewrite ride right ring rise risk robot rock rocket role roll
	room root round route router routine row royal rule run runner runtime rural safe safety salad salary sale salt sample sauce
	save say scale scan scenario scene schedule schema scheme science scientific scope score screen script scroll search season seat
	second secondary secret secretary sector secure see seed seek select self sell seller senate send sender senior sense sensor
	series serum serve server service set setup sex shadow shape share sheet shell shield shift ship shoot shop shot side sign
	signal signature silent silver similar simple simplify sing single site size skill skin skip sleep slice slide slow small smart
	smile smooth snack soccer social socket soft soil solar solid solve song sonnet sort soul sound soup source southern space spark
	speak speaker special specialist species specific specify speech speed spell spend spider spirit split sport spot spread spring
	sprint stable stack staff stage stakeholder stand standard star start static statistics status stay steam steel step stick stir
	stock stop storage story strategic strategy stream strength stress stretch strike structure student study style subject submit
	subtract success sugar suggest sum summarize summary summit sun super supply support suppose supreme surface survey swap sweet
	switch symbol symptom sync syntax system tab table tag take tale talent talk target task taste tax tea teach teacher tech
	technical technique teen television temp temperature template temple tennis term terminal test text theme theory therapy thing
	think third thought thread threat throw thunder ticket tier tiger time timeline timer tiny tip title toast token tone tool top
	topic total touch tour trace track trade traditional traffic trail train trainer transfer transform translate translator
	transport trash travel treat treaty tree trend trial triangle trick trigger trip triple truck truth try tune turn tutor tutorial
	twin twist type typical ultimate ultra undergraduate understand union unique unit universal universe update upgrade upload upper
	urban urgent usage use user utilize valid validate value vanilla variety vector vegan vehicle vendor venue verb verify verse
	vibe vice video view viewer virtual virus visit visitor visual vital vitamin voice volume vote wait wake walk wallet want war
	warm warrior wash waste watch water wave weak wealth wear weather web website week weekend weight welcome western wheel whisk
	whole wide widget wife wild win wind window wine wing winner wire wisdom wish wizard woman women wonder word work worker
	workflow workshop world worst worth wrap write writer written wrong yard year yellow yield yoga youth zero zip zone zoom`

// placesAndBrands are the proper nouns that stand most often where a person might.
const placesAndBrands = `adobe afghanistan africa african airbnb alabama alaska albania algeria amazon america american amsterdam android angeles angular
	antarctica anthropic apache arab arabia arabic arduino argentina arizona arkansas asian athens atlanta atlantic australia
	australian austria azure baltimore bangkok bangladesh barcelona bard beijing belgium berlin bing bitcoin blender boeing bolivia
	boston brazil brazilian britain british brooklyn brussels budapest buenos bulgaria cairo california cambridge canada canadian
	caribbean carolina chicago chile china chinese christmas chrome cisco claude colombia colorado columbia connecticut copenhagen
	copilot croatia cuba cyprus czech danish delhi dell denmark denver detroit deutschland discord disney django docker dropbox
	dubai dublin dutch easter ecuador edinburgh egypt egyptian england english españa estonia ethereum ethiopia europa europe
	european excel facebook fedora finland finnish firefox flask florida flutter foo france french gemini geneva german germany
	ghana git github gmail golang google greece greek greenland halloween hamburg harvard haskell hawaii hebrew helsinki hindi
	hollywood honda houston hungary iceland idaho illinois india indian indiana indonesia instagram intel iowa ipsum iran iraq
	ireland irish israel istanbul italia italian italy jamaica japan japanese java javascript jersey jerusalem jewish jupiter kafka
	kansas kentucky kenya keras kong korea korean kotlin kubernetes kyoto lanka laravel latin latvia lebanon linux lisbon lithuania
	liverpool llama london lorem louisiana lua mac madrid maine malaysia manchester manhattan markdown mars marvel maryland
	massachusetts mediterranean melbourne mercury mexican mexico miami michigan microsoft minecraft minnesota mississippi missouri
	mistral montana montreal morocco moscow mozilla mumbai munich muslim méxico nebraska nepal neptune netflix netherlands nevada
	nginx nigeria nike nintendo norway norwegian numpy nvidia ohio oklahoma ontario oracle oregon osaka oslo outlook oxford pacific
	pakistan pandas pennsylvania perl persian peru philadelphia philippines phoenix photoshop pokemon pokémon poland polish portland
	portugal portuguese postgres prague python quebec react reddit redis reuters romania rome russia russian rust safari salesforce
	samsung saturn saudi scala scotland scottish seattle seoul serbia shanghai singapore siri slack slovakia slovenia sony soviet
	spain spanish spotify sri stanford starbucks stockholm stripe sweden swedish swiss switzerland syria taiwan telegram tennessee
	terraform tesla texas thai thailand tokyo toronto toyota tunisia turkey turkish twitter uber ubuntu ukraine ukrainian unicode
	unity unix uruguay utah vancouver vegas venezuela venice venus vermont vienna vietnam vue wales walmart warsaw washington
	wikipedia windows wisconsin xbox yahoo york youtube zealand zurich`
