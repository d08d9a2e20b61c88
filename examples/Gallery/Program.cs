using Helicon.Gallery;

return Runner.Run(args, Catalogue.All, Console.Out, Console.Error);
