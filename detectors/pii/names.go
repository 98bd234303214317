package pii

import "triager/detectors/internal/ascii"

// isGivenName holds common given names that are not also everyday words.
var isGivenName = ascii.Words(`aaron abdul abigail adam aditya adrian adriana agnes agnieszka ahmed aiden aisha akiko akira alain alan
	albert alberto alejandro aleksander aleksandra alessandro alessia alex alexander alexandra alexandre alexei alfonso alfred ali alice
	alicia alicja alina alison allison alvaro amanda amelia amina amir amit amy ana ananya anastasia anders andre andrea andreas andrei
	andrew andrzej andré andrés andy angela angelica angelo anil anita anja anke ann anna anne annette annika anthony antoine anton antonia
	antonio antti aoife arjun arne arthur arturo ashley astrid audrey axel ayumi ayşe barbara barry beata beatrice beatriz ben benjamin
	bernard bernd bernhard beth bettina betty beverly bianca birgit björn bjørn bob bogdan bonnie boris bradley brandon brenda brendan brett
	brian brigitte brittany bruce bruno bryan caitlin caleb callum cameron camila camille carl carla carlos carmen carol caroline carolyn
	catarina catherine cecilia charlene charles charlie charlotte cheryl chiara chiyo chloe chris christian christina christine christoph
	christopher cindy claire clara claudia claudio clément colin connor craig cristian cristina curtis cynthia cédric céline dagmar damian
	damien dana daniel daniela danielle danilo danny daria dario darren dave david davide dawid debbie deborah debra deepak denis denise
	dennis derek diana diane diego dieter dimitri dirk dmitri dominic dominik dominique donald donna doris dorota dorothy douglas duncan
	dylan edgar edith eduardo edward edwin eileen elaine eleanor elena eleni elias elif elin elisa elisabeth elise elizabeth ella ellen elsa
	emil emilia emilie emilio emily emma emmanuel enrico enrique eric erica erik erika erin ernest ernesto esther ethan eugene eva evan
	evelyn ewa fabian fabio fabrice farah fatima federica federico felipe felix fernanda fernando filip filippo finn fiona florian francesca
	francesco francis francisco franco frank frans franz françois fred frederick frederik fredrik friedrich gabriel gabriela gabriele
	gabriella gareth gary gavin geoffrey georg george gerald gerard gerhard gertrude gianni gilbert gilles gina giorgia giorgio giovanni
	gisela giulia giuseppe glenn gloria gonzalo gordon graham greg gregory greta grzegorz guido guilherme guillaume guillermo gunnar gustav
	gustavo gábor günter hamza hana hanna hannah hanne hans harold harry haruka haruto hassan heather hector heidi heike heinz helen helena
	helga helmut hendrik henri henrik henry herbert herman hiroshi howard hugo hussein ian ibrahim ignacio igor ilona ilya imran inga inge
	ingrid inés inês irene irina isaac isabel isabella isabelle istván ivan ivana ivo jack jacob jacqueline jacques jaime jake jakub jamal
	james jamie jan jana jane janet janice janne jared jarmila jaroslav jason javier jean jeanne jeff jeffrey jenna jennifer jenny jens
	jeremy jerome jerry jerzy jesper jesse jessica jill jim jimmy jiří joachim joan joanna joanne joe joel johan johanna johannes john
	johnny jon jonas jonathan jordi jorge jose josef josefa joseph josephine josh joshua josip josé joyce joão juan judith juha jukka julia
	julian juliana julie julien juliette julio justin jános józsef jörg jürgen kaito kamil karen karim karin karina karl karolina katarina
	katarzyna kate katharina katherine kathleen kathryn kathy katie katja katrin kayla kazuki keiko keith kelly ken kenji kenneth kerstin
	kevin khalid kimberly kirsten kirsty kjell klaus knut konrad konstantin kristin kristina kristine krzysztof kurt kyle lara larissa larry
	lars laura lauren laurence laurent lawrence layla lea leah leila lena leo leon leonard leonardo leonie leslie leticia lewis liam lidia
	lilian lillian linda linnea lisa lorena lorenzo lori lotte louis louise luana luca lucas lucia luciana luciano lucy ludmila luigi luis
	luisa luiz luka lukas luke lydia lynn lászló maarten maciej madeleine mads magda magdalena magnus mahmoud maija maja malcolm malin
	manfred manon manuel manuela marc marcel marcela marcelo marcia marcin marco marcos marcus marek margaret margarita margit maria mariam
	mariana marianne marie marija marilyn mario marion marisa mariusz marjorie marko markus marlene marta martha martin martina martine
	marvin mary maryam maría massimo mateo mateusz mathieu mathilde matilda matt matteo matthew matthias matti mattia maurice mauricio mauro
	maxime maximilian małgorzata meera megan mehmet melanie melinda melissa mia michael michaela michał michel michelle miguel mikael mike
	mikhail mikko milena milos minna miriam miroslav mitchell mohamed mohammed molly monica monika monique moritz muhammad mustafa nadia
	nadine nancy naoki naomi natalia natalie natasha nathalie nathan neha neil nicholas nick nicola nicolas nicole niels nigel nikhil nikita
	niklas nikola nikolai nils nina noah nora norman noémie nuno oksana olaf oleg olga oliver olivia olivier olof omar oscar oskar otto owen
	pablo pamela paola paolo pascal patrice patricia patrick patrik patrizia paul paula paulina paulo pavel paweł pedro pekka penelope peter
	petr petra philip philippe phillip phyllis pia pierre pieter pietro pilar piotr pooja priscilla priya rachel radek rafael rafaela rafał
	rahul rainer raj rajesh ralf ralph ramesh ramón randy raphael raquel rasmus ravi raymond raúl rebecca reinhard renata renate renato
	renee rené reza ricardo riccardo richard rita robert roberto robin rodney rodrigo roger rohan roland rolf romain ronald ronnie rosa ross
	rubén rudolf rui russell ruth ryan ryota sabine sabrina sally salma salvatore sam samantha sami samuel sandeep sandra sandro sanjay
	sanna sara sarah sascha satoshi saul scott sean sebastian selma serena serge sergei sergey sergio seth shannon sharon shaun shawn sheila
	shirley silke silvia simon simona simone sinead siobhan sofia sonia sonja sophia sophie stacy stanisław stanley stefan stefania stefano
	stephanie stephen steve steven stuart stéphane sunil suresh susan susana susanne suzanne sven svetlana sylvia sylvie sébastien søren
	takashi tamás tanja tanya tara tariq tatiana teresa terry theo theodore theresa thiago thierry thomas thorsten tiago tim timo timothy
	tina tobias todd tom tomas tomasz tommaso tommy tomáš tony torsten tracy trevor tyler ulla ulrich ulrike ursula uwe valentin valentina
	valeria valerie vanessa veronica veronika vicente victor vikram viktor viktoria vincent vincenzo vinicius vitor vittorio vivian vladimir
	václav walter wanda warren wayne wei wendy werner wesley wilhelm willem william wojciech wolfgang xavier yann yasmin yoko yolanda yosef
	youssef yuki yulia yumi yuri yusuf yves yvonne zachary zainab zdeněk zeynep zoe zofia zoltán zoran zsófia zuzana łukasz александр
	алексей андрей анна дмитрий екатерина елена иван ирина мария михаил наталья ольга сергей татьяна`)

// isSurname holds common family names that are not also everyday words or the ends of places' names.
var isSurname = ascii.Words(`adams ahmed alves andersen anderson bailey barbosa barnes bauer bennett bernard bianchi brooks campbell
	cardoso carter carvalho castillo castro chen choi clark clarke cohen collins conti cooper costa cruz davies davis dubois dupont durand
	edwards eriksson esposito evans ferrari ferreira fischer fisher flores fournier garcia garcía girard gomes gonçalves griffin gupta
	harris hayes henderson hoffmann horvat horváth howard huang hughes hussain ito jackson jansen janssen johnson jones kato kaur kelly khan
	kim klein kobayashi koch kovács kowalczyk kumar laurent lee lefebvre leroy lewis li liu martin martins mehta meyer miller mitchell moore
	morales moreau moreno morgan morris murphy murray myers müller nagy nakamura nelson neumann nguyen novak novák nowak oliveira ortiz
	parker patel pereira perry peters peterson phillips popov powell ramos reddy reyes ribeiro ricci richardson richter rivera roberts
	robinson rocha rodrigues rogers romano romero rossi ruiz russell russo saito sanders santos sato schmidt schmitt schneider schwarz shah
	sharma silva simmons singh smith sousa stewart sullivan suzuki svoboda szabó takahashi tanaka taylor thomas thompson torres tran turner
	tóth varga visser wagner walker walsh wang watanabe weber williams wilson wong wright wu yamamoto yang yilmaz yılmaz zhang zhao zhou
	zimmermann`)
