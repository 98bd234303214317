package pii

// givenNames holds common given names that are little else.
const givenNames = `aarav aaron abbas abby abdul abdullah abel abhishek abigail abraham adam adele adeline aditi aditya adolfo adrian adriana adrien
	adrienne agata agatha agnes agnete agnieszka agustín ahmad ahmed aidan aiden aiko aileen aimee ainsley aisha ajay akash akiko
	akira akos alain alan alana alastair albert alberto albin aldo alec alejandra alejandro aleksander aleksandr aleksandra aleksei
	alena alessandra alessandro alessia alessio alex alexander alexandra alexandre alexandru alexei alexey alexis alfie alfonso
	alfred alfredo ali alice alicia alicja alina alisha alison alistair aliyah allan allen allison alois alonso alvaro alvin alyssa
	amalia amalie amanda amara amelia amin amina amir amira amit amy amélie ana anabel anand ananya anastasia anatoly anaïs anders
	andras andre andrea andreas andreea andrei andrew andrey andrzej andrás andré andrés andy aneta angela angelica angelika
	angelina angelo angie angus anika aniko anil anita anja anke ankit ann anna annabel annabelle anne anneke anneli annette annie
	annika anthony antoine anton antonella antonia antonio antonín antti antónio anuj anya aoife arash archie ariana arianna arif
	arjun arlene armando arnaldo arnaud arne arnold arthur arturo arun arvid arvind asha ashley ashok ashraf asif aslı asma astrid
	audrey aurelio aurélie ava avi axel ayaan ayesha ayla aylin ayumi ayşe aziz babak balázs baptiste barbara barbora barry bart
	bartek bartosz barış bastian beata beatrice beatrix beatriz becky belinda bella ben benedict benedikt bengt benjamin benny
	benoît bente bernadette bernard bernardo bernd bernhard bernice bert berta bertha bertrand beth bethany betsy bettina betty
	beverly bianca bilal billy birgit birgitta birthe bjarne bjarni björn bjørn blanca blanka bob bobby bodil bogdan bonnie boris
	borja brad bradley brady bram brandon branko brenda brendan brent brett brian brianna bridget brigitte britt britta brittany
	brittney brooke bruce bruna bruno bryan bryce burak byron caio caitlin caitlyn caleb callum calvin cameron camila camilla
	camille camilo candace candice carina carl carla carlo carlos carlota carly carmela carmen carol carole caroline carolyn carrie
	carsten caspar cassie catalina catarina caterina catherine cathy cecil cecilia cecilie cedric celeste celia celine cem cesar
	cesare chandra chantal charlene charles charley charlie charlotte chelsey cheryl chiara chidi chinedu chiyo chloe chloé chris
	christa christel christiane christie christina christine christoph christophe christopher christy chuck ciara ciarán cindy
	cinzia claire clara clarence clarissa claudette claudia claudine claudio claus clayton clemens clifford clint clive clyde
	clément cody colin colleen concetta connie connor conor conrad consuelo corey corinne cornelia cornelius cory cosimo courtney
	craig cristian cristiano cristina csaba csilla curtis cynthia cyril cécile cédric céline césar dagmar daiki daisuke dalia damian
	damien damon dana daniel daniela daniele danielle danilo danny danuta daphne daria dario darius dariusz darko darlene darrell
	darren darryl daryl dave david davide davor dawid debbie deborah debra deepak dejan delia delphine demetrius denis denise deniz
	dennis derek derrick desmond devin dexter diana diane dianne diego dieter dilek dimitra dimitri dimitrios dimitris dinesh dirk
	divya dmitri dmitry dmytro dolores domenico dominic dominik dominika dominique donald donatella donna donovan doreen dorian
	doris dorota dorothea dorothy dorte doug douglas dragan dragana duarte duncan dustin dušan dwayne dwight dylan ebba eddie edgar
	edgardo edita edith edmund edna edoardo eduardo edward edwin edyta efrain eileen einar eirik ekaterina elaine eleanor elena
	eleni eleonora eliana elias elif elijah elin eliot elisa elisabeth elisabetta elise eliza elizabeth eliška elke ellen ellie
	elliot elliott elmer elodie eloise elsa elsie elvira elvis elżbieta emanuel emanuele emeka emil emilia emiliano emilie emilio
	emily emine emma emmanuel emmett emre enrico enrique enzo eric erica erich erik erika erin erkki erling ernest ernesto ernst
	erwin esra esteban estelle esther eszter ethan ethel etienne ettore eugene eugenia eugenio eunice eva evan evelyn evgenia evgeny
	ewa ezra fabian fabiana fabien fabienne fabio fabrice fabrizio faisal fanny farah farhad farid fatemeh fatih fatima fatma
	federica federico felicia felicity felipe felix ferdinand ferenc fermín fernanda fernando filip filipa filipe filippo filomena
	finlay finn fiona flavia flavio florian floyd frances francesca francesco francine francis francisco franco frankie frans
	františek franz françois françoise fraser frauke fred freddie frederick frederico frederik fredrik freja freya frida friedrich
	fritz frédéric fumiko fábio gabor gabriel gabriela gabriele gabriella gaetano gail ganesh gareth garrett garry gary gaspar
	gaurav gavin geert genevieve geneviève geoff geoffrey georg george georges georgina georgios gerald geraldine gerard gerardo
	gerd gerda gergely gerhard gerrit gert gertrude giacomo gianluca gianna gianni gideon gilbert gilberto gilles gillian gina gino
	giorgia giorgio giovanna giovanni gisela giulia giuliana giuliano giulio giuseppe gladys glenda glenn gloria gonzalo goran
	gordon graciela graeme graham greg gregor gregorio gregory greta gretchen grete grzegorz gudrun guido guilherme guillaume
	guillermo gunilla gunnar gustav gustavo guðmundur guðrún gwen gwendolyn gyula györgy gábor göran günter günther hailey hakan
	haley halina hamid hamish hamza hana hanan hanna hannah hanne hannes hannu hans harald harish harold harriet harry haruka haruki
	haruto harvey hasan hassan hattie hayley hector heidi heike heikki heiko heinrich heinz helen helena helene helga helle helmut
	hendrik henk henning henri henrietta henriette henrik henrique henry herbert herman hermann hernán hervé hideki hilary hilda
	hilde hillary hiroko hiroshi hiroyuki holger horace horacio horst hossein howard hubert hugh hugo humberto hussein håkan hélène
	hüseyin ian ibrahim ichiro ieva ignacio ignazio igor ilaria ildikó ilona ilse ilya imogen imran imre indira ines inga inge
	ingeborg ingrid ingvar inés inês ioana ioannis irena irene irina irma irving isaac isabel isabella isabelle isaiah isidro ismael
	ismail isobel istván itzel ivan ivana ivar iveta ivo iván iwona izabela jaakko jacek jack jackie jacob jacopo jacqueline
	jacquelyn jacques jaden jaime jake jakob jakub jamal james jamie jamila jana jane janelle janet janez janice janina janine janne
	janusz jared jari jarmila jaroslav jarosław jasna jason javier jayden jeanette jeanne jeannette jeff jeffery jeffrey jelena
	jenifer jenna jennie jennifer jenny jens jeremiah jeremy jermaine jeroen jerome jerry jerzy jesper jesse jessica jessie jesús
	jill jillian jim jimmy jitka jiří joachim joakim joan joana joann joanna joanne joaquim joaquin joaquín jocelyn jochen jodi
	jodie joe joel joey johan johann johanna johannes john johnathan johnnie johnny jolanta jon jonah jonas jonathan joost jordi
	jorge joris jose josef josefa josefina joseph josephine josh joshua josiah josie josip josé jovan joyce jozef joão joël juan
	juana juanita judit judith judy juha juho jukka jules julia julian juliana julianne julie julien juliet julieta juliette julius
	julián junko jussi justin justine justyna jutta jános jérôme jón józef józsef jörg jörn jørgen jürgen kaarina kaito kamal kamala
	kamil kamila kanako kaori karel karen kari karim karin karina karine karl karla karolina karoline karsten karthik kaspar kasper
	katalin katarina katarzyna katarína kate katelyn katerina kateřina katharina katharine katherine kathleen kathrin kathryn kathy
	katia katie katja katrin katrina katrine katy kavita kayla kaylee kazimierz kazuki kazuo kees keiko keira keith kelly kelsey
	kemal kendra kenji kenneth kenny kenta kerry kerstin kevin khadija khaled khalid kieran kimberly kimmo kira kiran kirill kirk
	kirsten kirstin kirsty kiyoshi kjell klara klaudia klaus klára knut koen koji konrad konstantin kostas krista kristen kristi
	kristian kristiina kristin kristina kristine kristján kristof kristy kristýna krisztina krystyna krzysztof ksenia kumiko kurt
	kwame kwesi kyle kylie károly lachlan ladislav laila lajos lakshmi lara larissa larry lars lasse latoya laura laure lauren
	laurence laurent lauri laurie lawrence layla lea leah leandro leanne leif leila lena lenka lennart leo leon leona leonard
	leonardo leonid leonie leonor leopold leroy lesley leslie lester leticia letícia levi lewis leyla liam libor lidia lieke liisa
	lilian liliana lillian lilly linda lindsay lindsey linnea linus lionel lisa livia liz lizzie ljubica lloyd logan lois lola
	lorena lorenzo loretta lori lorna lorraine lothar lotta lotte louis louisa louise lourdes luana luc luca lucas lucia luciana
	luciano lucie lucien lucille lucy lucía ludmila ludovic ludwig luigi luis luisa luise luiz luiza luka lukas luke lukáš luís
	lydia lynda lynn lynne lyudmila lászló maarten mabel maciej maddie madeleine madeline madhu mads maeve magda magdalena maggie
	magnus mahdi mahesh mahmoud maija maike maisie maite maja makoto malcolm malik malin malte mandy manfred manish manoj manon
	mansour manuel manuela marc marcel marcela marcella marcello marcelo marcia marcin marco marcos marcus marcy marek margaret
	margarida margarita margaux margherita margit margot maria mariah mariam marian mariana marianne mariano maribel marie marieke
	marija mariko marilyn mario marion marisa marisol marissa marit marius mariusz marja marjan marjorie markku marko markus markéta
	marlene marlon marsha marta martha martijn martin martina martine marty martyna martín marvin mary maryam maryann maría masako
	masato massimo matej mateo mateusz matheus mathew mathias mathieu mathilde matias matilda matt matteo matthew matthias matti
	mattia mattias matías matěj maud maureen maurice mauricio maurizio mauro maxim maxime maximilian maxine małgorzata meera megan
	meghan mehdi mehmet melanie melina melinda melisa melissa melvin merve mette micah michael michaela michal michał michel michele
	michelle michiko michèle mickey mieke miguel mihaela mihai mika mikael mikaela mike mikhail mikkel mikko miklós mila milagros
	mildred milena millie milos miloš milton minh minna miranda mireille miriam mirjam mirko miroslav mitch mitchell mohamed
	mohammad mohammed mohsen moira molly mona monica monika monique montserrat moritz morten moshe muhammad murat muriel murray
	mustafa myra myriam márcia márcio márton mónica nabil nadezhda nadia nadine nadja nancy naoki naoko naomi narendra nasser
	natalia natalie natalija natalya natasha nathalie nathan nathaniel natália naveen nazanin neal ned neeraj neha neil nellie nelly
	nestor ngozi niall niamh niccolò nicholas nichole nick nicky nico nicola nicolai nicolas nicole nicoletta nicolás niels nigel
	nikhil nikita nikki niklas niko nikola nikolai nikolaos nikolas nikolay nils nina nisha nitin noah noel noelia noemi nolan nora
	norbert norman noémie nuno nuria núria octavio odette odile oisín oksana olaf olav oleg oleksandr olena olga oliver olivia
	olivier oliwia ollie olof olumide omar ondřej orhan orla orsolya osama oscar oskar oskari osman osvaldo oswald otto otávio outi
	owen paavo pablo paco paige paloma pam pamela panagiotis pankaj paola paolo parisa pasquale patrice patricia patricio patrick
	patrik patrizia patrícia patsy patty paul paula paulina pauline paulo pavel pavlo pavol paweł pedro peggy pekka penelope percy
	pernille perry pete peter petr petra petri phil philip philipp philippa philippe phillip phyllis piero piet pieter pietro pinar
	piotr pirjo polina polly pooja poul pradeep prakash pranav prasad praveen preeti preston priscila priscilla priya priyanka
	przemysław päivi péter quentin quinn rachael rachel radek radoslav radu rafael rafaela rafał ragnar ragnhild rahul rainer raj
	rajesh rajiv rakesh ralf ralph ramesh ramiro ramon ramona ramón randall randy rania raoul raphael raquel rashid rasmus raul ravi
	raymond raúl rebeca rebecca rebekah reggie reginald reiko reinhard reinhold rekha remy renata renate renato renee rené renée
	reuben reza rhonda rhys ricardo riccardo richard richie rick rickard ricky riikka rikke rita ritu robbie robert roberta roberto
	robin rocco rochelle rocío roderick rodney rodolfo rodrigo rogelio roger rogério rohan rohit roland rolando rolf romain romeo
	romina ron ronald ronan ronnie ronny rory rosalie rosalind rosana rosanna roscoe rosemarie rosie ross roxana roxanne roy ruben
	rubén rudolf rudy rufus rui rupert ruslan russell rutger ruth ruud ryan ryo ryota ryszard régis rémi rémy rüdiger sabina sabine
	sabrina sachiko sachin sadie saeed saif sally salma salman salvatore sam samantha samara sameer sami samir samira sammy samuel
	sandeep sandra sandrine sandro sanjay sanjeev sanna sanne santino sara sarah sascha sasha saskia satoshi saul saúl scott seamus
	sean sebastian sebastiano sebastián selena selin selma seppo serena serge sergei sergey sergio sergiu serhii seth seán shahid
	shane shanna shannon shaquille shari sharon shaun shauna shawn sheila sheldon shelley shelly sheryl shinji shira shirley shreya
	shweta sibylle sidney siegfried sigrid sigurd sigurður silke silvana silvia silvio simon simona simone simran sinan sinead
	siobhan siobhán sjoerd sneha sofia sofie sofía soledad solveig sonia sonja sophia sophie soraya spencer srinivas stacey stacy
	stan stanislav stanisław stanley stefan stefania stefanie stefano steffen stella stephan stephane stephanie stephen steve steven
	stevie stewart stian stijn stuart stéphane suleiman sunil sunita suresh susan susana susanna susannah susanne susie suzana
	suzanne suzy svein sven svend svetlana sybil sylvain sylvia sylvie sylwia szabolcs szymon sándor sébastien søren sławomir
	tabitha tadeusz takashi takeshi takumi talia tamara tammy tamás tania tanja tanya tara tarek tariq tarja taro tatiana tatjana
	tatyana teemu teodor terence teresa teri terrence terri terry tess tessa tetsuya thaís thelma theo theodora theodore theresa
	theresia thiago thibault thierry thijs thomas thorsten thérèse tiago tibor tiffany tiina tim timo timothy timur tina tiziana
	tiziano tobias toby todd tom tomas tomasz tomislav tommaso tommy tomoko tomás tomáš toni tony tonya torben torsten toshiko tove
	tracey tracy travis trent trevor tricia trine trinh tristan trond tuomas tuula tyler tyrone udo ugo ulf ulla ulrich ulrika
	ulrike umar umberto ursula usha usman uttam uwe vadim valentin valentina valentín valeria valerie valerio valery valérie vanesa
	vanessa varun vasile vasily veera velma verena vernon veronica veronika verónica vesna vicente vicki vickie vicky victor vijay
	vikas vikram viktor viktoria vilma vinay vincent vincenzo vinicius vinod violeta violetta virgil virginie vishal vitaly vito
	vitor vittoria vittorio vivek vivian viviana vivien vlad vladimir vladimír vladislav vlasta vojtěch volker volodymyr václav
	véronique víctor vítor waldemar walid wallace wally walter waltraud wanda warren wayne wendell wendy werner weronika wes wesley
	whitney wiebke wiktor wiktoria wilbur wilfred wilfried wilhelm willard willem willi william willie willy wilma wim winifred
	winston witold wojciech wolfgang wouter wyatt xavier ximena yann yannick yannis yaroslav yasmin yasmine yasuko yesenia ylva yoko
	yolanda yosef yoshiko yoshio yousef youssef yuka yuki yuko yulia yuliya yumi yuna yuri yuriy yusuf yusuke yuta yuto yves yvette
	yvonne zach zachary zack zahra zaid zainab zara zbigniew zdenka zdeněk zeynab zeynep zita zlatko zoe zoey zofia zoltán zoran zoë
	zsolt zsuzsanna zsófia zuzana zygmunt émile émilie étienne ömer özge łukasz štefan željko βασίλης γιάννης γιώργος δημήτρης ελένη
	κατερίνα κώστας μαρία νίκος παναγιώτης σοφία александр алексей алина алёна анастасия анатолий андрей андрій анна антон артем
	артём борис вадим валентина валерий василий виктор виктория виталий владимир володимир вячеслав галина геннадий георгий григорий
	дарья денис дмитрий евгений евгения егор екатерина елена иван игорь илья ирина кирилл константин ксения лариса леонид людмила
	максим марина мария михаил наталья никита николай нина оксана олег олександр олена ольга павел петр полина пётр руслан светлана
	сергей сергій софия станислав тамара татьяна тимур фёдор юлия юрий ярослав`

// givenNamesOrWords holds given names that are also words or places, and so prove nothing alone.
const givenNamesOrWords = `ada alexa alma amber angel april art asia august aurora austin autumn basil bent bill blake bo brook buddy carolina carter
	cassandra chad chance charity chase chelsea chen christian claude cliff constance crystal daisy dakota dale dallas dan dawn dean
	destiny diamond dick dina dolly don dora drew duke earl eden ella elle eve faith flora florence ford forrest frank gemma gene
	georgia ginger glen grace grant guy harper hazel heath heather holly hong hope hui hunter hyun ida iris isha ivy jade jai jan
	jasmin jasmine jasper jay jean jefferson ji jin jing jordan jos joy julio jun june kai kay kelvin ken kent kim krishna lana
	lance lee lei li lily lina ling liv luna luz madison mai mara marin marina marine mark marshall mason mats max may maya melody
	mercedes mia milan miles min ming mira morgan norma nova ola ole olive orlando paris pascal pat pearl penny per phoebe pia
	pierre pilar ray reed regina rex rich rie rob rod roman rosa rosario rose rosemary ruby rune sakura salvador sander sandy
	santiago sari shiva signe sky soo sten stig sue summer sydney tanner taylor ted teddy tia tord troy ute vera victoria ville
	viola violet virginia wade wei will willow wolfram xin yan yun zelda`

// surnames holds common family names that are little else.
const surnames = `abbott abdullah acosta adams adeyemi agarwal aguilar ahmad ahmed akhtar allen almeida alonso alvarez alves andersen anderson
	andersson andrade andrews araujo araújo armstrong arnold arslan atkinson aydin aydın bailey bakker baldwin banerjee barbosa
	barker barnes barnett barrett barros bates bauer baumann beck becker bennett berger bergmann bergström bernard bertrand bhatt
	bianchi bondarenko bowen bowman boyd boyle bradley brandt brennan briggs brooks bruno bryant burke burton byrne caldwell
	campbell cardoso carlson carr carroll carter caruso carvalho chandler chang chapman chatterjee chaudhary chavez chen cheng
	cheung choi chopra chowdhury christensen chung clark clarke coelho cohen cole coleman collins contreras cooper correia cox
	crawford cunningham curtis daniels davidson davies davis dawson dekker delgado dennis desai diaz dietrich dijkstra dixon doe
	doherty dominguez donnelly douglas doyle duarte dubois duffy duncan dunn duong dupont durand dvořák díaz edwards elliott ellis
	eriksson espinoza esposito evans fabbri farrell faure ferguson fernandes fernandez fernández ferrara ferreira figueroa fischer
	fisher fitzgerald fleming fletcher fonseca fontaine foster fournier fowler fraser freeman freitas friedman fujita gallagher
	garcia garcía gardner garnier garza gauthier ghosh gibson giordano girard goldberg goldstein gomes gomez gonzalez gonzález
	gonçalves goodman gordon graham greene gregory griffin griffiths guo gupta gutierrez guzman gómez haas halvorsen hansen hanson
	harris harrison hartmann harvey hashimoto hassan hawkins hayashi hayes haynes heikkinen henderson hendriks henriksen hernandez
	hernández herrera herrmann hicks higgins hoang hodges hoffman hoffmann hofmann holmes holt hopkins horton horvat horváth hossain
	howard howell huang huber hughes hussain hwang ibrahim inoue ishikawa ito iyer jackson jacobs jacobsen jang jansen janssen
	jennings jensen jeong jiang jimenez jiménez johansen johnson johnston jones joshi jovanović kang kaplan kapoor kato kaur keller
	kelly kennedy khalil khan kimura kobayashi koch korhonen kovalenko kovačić kovács kowalczyk kowalski kozak kramer krause krüger
	kuhn kulkarni kumar kučera kwon köhler lambert larsen larson laurent lawson lefebvre lehmann leroy leung lewis liang lindberg
	lindgren lindström liu lombardi lopes lopez lorenz lund lynch lyons lópez macdonald machado mackenzie maier maldonado malhotra
	malik mancini marquez martin martinez martins martínez matsumoto matthews mayer mazur mccarthy mehta meier meijer mendes mendez
	mendoza menon mensah mercier meyer michel miller mishra mitchell molina molnár monteiro moore morales moreau moreira morel
	moretti morgan morin morris morrison moura mueller mukherjee mulder munoz murphy murray muñoz myers müller nair nakajima
	nakamura nascimento navarro nelson neumann newman nguyen nichols nielsen nieminen nikolić nilsen nilsson norris novak novotný
	novák nowak nunes nunez nyberg németh núñez o'brien o'connor o'neill o'sullivan ochoa okafor okeke oliveira oliver olsen olson
	ortega ortiz osborne owens pacheco padilla palmer pandey papadopoulos parker patel patil patterson payne pearson pedersen
	pereira perez perkins perry persson peters petersen peterson petrov peña pham phan phillips pillai pires popescu popov powell
	prasad procházka pérez quinn qureshi rahman ramirez ramos ramírez rao rasmussen reddy reid reyes reynolds ribeiro richards
	richardson richter riley rinaldi rivera rizzo roberts robertson robinson rodrigues rodriguez rodríguez rogers rojas romero
	rosenberg rossi roth rousseau ruiz russell ryan saito salazar sanchez sandberg sanders sandoval santoro sasaki sato saunders
	schmid schmidt schmitt schmitz schneider scholz schröder schubert schultz schulz schulze schwartz schäfer shah shapiro sharma
	shaw sheikh shimizu siddiqui simmons simpson singh sinha smit smith snyder soares sokolov soto sousa souza stein stephens
	stevens stevenson stewart sullivan sutton suzuki svensson svoboda szabó sánchez sørensen takahashi takács tanaka taylor teixeira
	thakur thomas thompson thomson thornton trivedi tucker turner tóth valdez varga vargas vasquez verma vieira virtanen visser vogt
	vries vázquez wagner wallace walsh walters wang warner watanabe watkins webb weber webster welch wheeler whitaker williams
	wilson wiśniewski wolff wong woźniak wright wójcik yadav yamada yamaguchi yamamoto yildiz yilmaz yoon yoshida yıldız yılmaz
	zhang zhao zheng zhou zhu ziegler zimmerman zimmermann álvarez çelik özdemir öztürk černý şahin`

// surnamesOrWords holds family names that are also words, places or brands.
const surnamesOrWords = `bach baker ball banks bell berg berry best bianco bird bishop black blanco boer bonnet booth bose braun bridges brown burns bush
	butler cabrera campos carpenter castillo castle castro chambers chan chu church colombo conti cook costa cross cruz day dean
	demir dias engel ferrari field fields flores fontana ford fox franklin frost fuchs fuentes fuller gallo gill glass gold grant
	gray greco green grey groß guerrero hahn hale hall hamilton hardy hart hill holm hood hope house howe hudson hunt hunter islam
	jain jenkins jung kaiser kaya kim king kiss klein knight koh könig lam lamb lane lange lee leone li lim lima lin little long
	love lowe mann marino marques marsh mason may mcdonald medina mills montgomery moon moreno mori moss nagy ng page park parks
	petit pinto pope porter powers price reed reis ricci rice rich rios rivers rocha romano rose roux rubio russo santos schwarz
	serrano sharp shin short silva snow sommer stone strong swift tan tang torres tran vega vogel vu wade walker wall ward waters
	watson watts weaver weiss wells west white winter wise wolf wood woods wu xu yang young yu`
